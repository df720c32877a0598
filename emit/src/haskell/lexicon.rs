//! What Haskell allows in a name.

use crate::names::{Case, Lexicon};

/// The keywords, the names that the writer uses, and the Prelude.
const RESERVED: &str = "\
    case class data default deriving do else family forall foreign if import in infix infixl infixr instance let mdo \
    module newtype of pattern proc rec role then type where \
    main arguments Main Knowledge newKnowledge \
    abs acos acosh all and any appendFile asTypeOf asin asinh atan atan2 atanh break ceiling compare concat \
    concatMap const cos cosh curry cycle decodeFloat div divMod drop dropWhile either elem encodeFloat enumFrom \
    enumFromThen enumFromThenTo enumFromTo error errorWithoutStackTrace even exp exponent fail filter flip \
    floatDigits floatRadix floatRange floor fmap foldMap foldl foldl1 foldr foldr1 fromEnum fromInteger \
    fromIntegral fromRational fst gcd getChar getContents getLine head id init interact ioError isDenormalized \
    isIEEE isInfinite isNaN isNegativeZero iterate last lcm length lex lines log logBase lookup map mapM mapM_ \
    mappend max maxBound maximum maybe mconcat mempty min minBound minimum mod negate not notElem null odd or \
    otherwise pi pred print product properFraction pure putChar putStr putStrLn quot quotRem read readFile readIO \
    readList readLn readParen reads readsPrec realToFrac recip rem repeat replicate return reverse round scaleFloat \
    scanl scanl1 scanr scanr1 seq sequence sequenceA sequence_ show showChar showList showParen showString shows \
    showsPrec significand signum sin sinh snd span splitAt sqrt subtract succ sum tail take takeWhile tan tanh \
    toEnum toInteger toRational traverse truncate uncurry undefined unlines until unwords unzip unzip3 userError \
    words writeFile zip zip3 zipWith zipWith3 foldl' liftA2 \
    Applicative Bool Bounded Char Double EQ Either Enum Eq False FilePath Float Floating Foldable Fractional Functor \
    GT IO IOError Int Integer Integral Just LT Left Maybe Monad MonadFail Monoid Nothing Num Ord Ordering Rational \
    Read ReadS Real RealFloat RealFrac Right Semigroup Show ShowS String Traversable True Word \
    ExitCode";

pub static LEXICON: Lexicon = Lexicon {
    reserved: RESERVED,
    runtime: include_str!("runtime.hs"),
    warns_of_shadowing: true,
    prime: "'",
    values: Case::Lower,
    types: Case::Camel,
    type_variables: Case::Snake,
    constructors: Case::Camel,
};
