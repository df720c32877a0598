//! Declarations are told apart by when they were made, never by their names.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::{any::Any, panic::RefUnwindSafe};

/// What the maker of a declaration wants remembered with it. The kernel never reads it.
pub(crate) type Note = OnceLock<Arc<dyn Any + Send + Sync + RefUnwindSafe>>;

/// A number greater than every one given before.
pub(crate) fn fresh() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Gives a shared declaration with the fields `identity`, `name` and `note` its equality, hash and accessors.
macro_rules! declaration {
    ($kind:ident) => {
        impl $kind {
            /// The name that it was given, which has no logical meaning.
            #[inline]
            pub fn name(&self) -> &crate::Name {
                &self.0.name
            }

            /// Unique in this process, and greater than that of any declaration it rests on.
            #[inline]
            pub fn identity(&self) -> u64 {
                self.0.identity
            }

            /// Attaches a note, which has no logical meaning. Only the first counts.
            pub fn annotate(&self, note: impl std::any::Any + Send + Sync + std::panic::RefUnwindSafe) {
                self.0.note.get_or_init(|| Arc::new(note));
            }

            /// Its note, if it has one of this type.
            #[inline]
            pub fn note<T: std::any::Any>(&self) -> Option<&T> {
                (&**self.0.note.get()? as &dyn std::any::Any).downcast_ref()
            }

            /// A way back to it that does not keep it alive.
            pub fn weak(&self) -> impl Fn() -> Option<Self> + Send + Sync + std::panic::RefUnwindSafe + use<> {
                let weak = Arc::downgrade(&self.0);
                move || weak.upgrade().map(Self)
            }
        }

        impl PartialEq for $kind {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.0.identity == other.0.identity
            }
        }

        impl Eq for $kind {}

        impl std::hash::Hash for $kind {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                state.write_u64(self.0.identity);
            }
        }

        impl std::fmt::Debug for $kind {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(self.name())
            }
        }
    };
}
pub(crate) use declaration;
