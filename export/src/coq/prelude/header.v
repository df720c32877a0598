Require Import NArith ZArith.
Require Bool List Lia Ring_theory ZMicromega.
Import List.ListNotations.
Open Scope list_scope.
Open Scope N_scope.

(** What every file from hae begins with. It mentions nothing of the source. *)
Module Hae.
Import Bool List Lia Ring_theory.
