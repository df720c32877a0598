-- @ Exception
import qualified Control.Exception as E
-- @ Bits_
import qualified Data.Bits as Bits
-- @ IORef newIORef readIORef modifyIORef'
import Data.IORef (IORef, modifyIORef', newIORef, readIORef)
-- @ Map
import qualified Data.Map.Strict as Map
-- @ Encoding_
import qualified GHC.IO.Encoding as Encoding
-- @ getArgs
import System.Environment (getArgs)
-- @ exitWith ExitFailure
import System.Exit (ExitCode (ExitFailure), exitWith)
-- @ stdout stderr utf8 hSetEncoding hPutStrLn
import System.IO (hPutStrLn, hSetEncoding, stderr, stdout, utf8)
-- @ unsafePerformIO
import System.IO.Unsafe (unsafePerformIO)

-- @ Nat
-- | Never negative.
type Nat = Integer

-- @ monus <- Nat
-- | Subtraction, truncated at zero.
monus :: Nat -> Nat -> Nat
monus lhs rhs = max 0 (lhs - rhs)

-- @ quotient
-- | Euclidean division. Division by zero gives zero.
quotient :: Integer -> Integer -> Integer
quotient _ 0 = 0
quotient lhs rhs = if rhs > 0 then lhs `div` rhs else negate (lhs `div` negate rhs)

-- @ remainder
remainder :: Integer -> Integer -> Integer
remainder lhs 0 = lhs
remainder lhs rhs = lhs `mod` abs rhs

-- @ divide
-- | The Euclidean quotient and remainder. Division by zero leaves everything over.
divide :: Integer -> Integer -> (Integer, Integer)
divide lhs 0 = (0, lhs)
divide lhs rhs = case lhs `divMod` abs rhs of
  (times, over) -> (if rhs > 0 then times else negate times, over)

-- @ power_ <- Bits_ Nat Failed
-- | The powers of 0, 1 and -1 are small however large the exponent is. Others are refused from about 2^32 bits on.
power_ :: Integer -> Nat -> Integer
power_ _ 0 = 1
power_ lhs rhs
  | abs lhs <= 1 = if even rhs then abs lhs else lhs
  | Bits.shiftR (abs lhs) (fromInteger (2 ^ 32 `div` rhs)) > 0 = failWith 3 "a power is too large to compute"
  | otherwise = lhs ^ rhs

-- @ rows_ <- Map
-- | Reads a table. Each row is a key, its value and a semicolon.
rows_ :: String -> Map.Map [Integer] Integer
rows_ = Map.fromList . map (entry_ . map read . words) . lines . map (\it_ -> if it_ == ';' then '\n' else it_)
  where
    entry_ row_ = (init row_, last row_)

-- @ loop <- Nat
-- | Runs the body once for each index below the limit.
loop :: Nat -> acc -> (Nat -> acc -> acc) -> acc
loop limit start body = go 0 start
  where
    go index !acc = if index < limit then go (index + 1) (body index acc) else acc

-- @ loopIO <- Nat
-- | Runs the body once for each index below the limit.
loopIO :: Nat -> acc -> (Nat -> acc -> IO acc) -> IO acc
loopIO limit start body = go 0 start
  where
    go index !acc = if index < limit then body index acc >>= go (index + 1) else pure acc

-- @ search <- Nat
-- | The least number below the limit that passes the test, or else the limit.
search :: Nat -> Nat -> (Nat -> Bool) -> Nat
search index limit holds
  | index >= limit = limit
  | holds index = index
  | otherwise = search (index + 1) limit holds

-- @ searchIO <- Nat
-- | The least number below the limit that passes the test, or else the limit.
searchIO :: Nat -> Nat -> (Nat -> IO Bool) -> IO Nat
searchIO index limit holds
  | index >= limit = pure limit
  | otherwise = holds index >>= \found -> if found then pure index else searchIO (index + 1) limit holds

-- @ Table newTable <- IORef Map
type Table key value = IORef (Map.Map key value)

newTable :: IO (Table key value)
newTable = newIORef Map.empty

-- @ withTableIO rememberIO <- Table
withTableIO :: (Table key value -> IO acc) -> IO acc
withTableIO body = newTable >>= body

-- | Runs the body only if the table lacks the key.
rememberIO :: Ord key => Table key value -> key -> IO value -> IO value
rememberIO table key body = readIORef table >>= maybe compute pure . Map.lookup key
  where
    compute = body >>= \value -> value <$ modifyIORef' table (Map.insert key value)

-- @ withTable remember <- withTableIO unsafePerformIO Exception
-- | These two are pure in effect, since a table only spares the work of computing a value again.
withTable :: (Table key value -> acc) -> acc
withTable body = unsafePerformIO (withTableIO (E.evaluate . body))
{-# NOINLINE withTable #-}

remember :: Ord key => Table key value -> key -> value -> value
remember table key value = unsafePerformIO (rememberIO table key (E.evaluate value))
{-# NOINLINE remember #-}

-- @ Backtrack consult refute learn <- Table Exception
-- | A guess has turned out false, and the knowledge now holds the counterexample.
data Backtrack = Backtrack deriving (Show)

instance E.Exception Backtrack

-- | Gives a counterexample to the claim if one is known, and otherwise guesses that it is true.
consult :: Ord key => Table key value -> key -> IO (Either () value)
consult table key = maybe (Left ()) Right . Map.lookup key <$> readIORef table

refute :: Ord key => Table key value -> key -> value -> IO acc
refute table key value = modifyIORef' table (Map.insert key value) >> E.throwIO Backtrack

-- | The learning loop: runs the body again and again, until no guess of it turns out false.
learn :: IO value -> IO value
learn body = ((Just <$> body) `E.catch` \Backtrack -> pure Nothing) >>= maybe (learn body) pure

-- @ guessing <- Backtrack
-- | Runs the body. If that refutes the claim, runs the handler on the counterexample.
guessing :: Ord key => Table key value -> key -> IO acc -> (value -> IO acc) -> IO acc
guessing table key body handler = ((Just <$> body) `E.catch` \Backtrack -> pure Nothing) >>= maybe recover pure
  where
    recover = consult table key >>= either (\() -> E.throwIO Backtrack) forget
    forget value = modifyIORef' table (Map.delete key) >> handler value

-- @ Failed failWith <- Exception
-- | An exit status, and the reason.
data Failed = Failed Int String deriving (Show)

instance E.Exception Failed

failWith :: Int -> String -> value
failWith status reason = E.throw (Failed status reason)

-- @ Journal report remark record publish natural integer usage program <- IORef Failed getArgs exitWith stdout Nat
-- | What a round has to print, last first.
type Journal = IORef [IO ()]

report, remark :: Journal -> String -> IO ()
report journal line = modifyIORef' journal (putStrLn line :)
remark journal line = modifyIORef' journal (hPutStrLn stderr line :)

record :: (Journal -> IO ()) -> IO [IO ()]
record body = newIORef [] >>= \journal -> body journal >> readIORef journal

publish :: [IO ()] -> IO ()
publish = sequence_ . reverse

natural :: String -> String -> Nat
natural label numeral
  | all (`elem` "0123456789_") numeral && take 1 numeral `notElem` ["", "_"] = read (filter (/= '_') numeral)
  | otherwise = failWith 1 ("`" ++ label ++ "` must be a numeral of its sort")

integer :: String -> String -> Integer
integer label ('-' : numeral) = negate (natural label numeral)
integer label numeral = natural label numeral

usage :: String -> value
usage = failWith 2

program :: ([String] -> IO ()) -> IO ()
program body = do
  mapM_ (`hSetEncoding` utf8) [stdout, stderr]
  (getArgs >>= body) `E.catch` \(Failed status reason) ->
    hPutStrLn stderr ("error: " ++ reason) >> exitWith (ExitFailure status)

-- @ shows_bool_
shows_bool_ :: Bool -> ShowS
shows_bool_ truth_ = showString (if truth_ then "true" else "false")

-- @ Written_ parse_ garbled_ unfit_ read_nat_ read_int_ read_bool_ in_unicode_ <- Journal Encoding_
-- | An argument as it is written: a word, and what follows it in parentheses. A tuple has no word.
data Written_ = Written_ String [Written_]

parse_ :: String -> String -> Written_
parse_ name_ text_ = case value_ (words (concatMap spaced_ text_)) of
  (whole_, []) -> whole_
  _ -> garbled_ name_
  where
    spaced_ it_ = if it_ `elem` "()[]," then [' ', it_, ' '] else [it_]
    list_ = foldr (\first_ later_ -> Written_ "cons" [first_, later_]) (Written_ "nil" [])
    value_ ("[" : "]" : rest_) = (list_ [], rest_)
    value_ ("[" : rest_) = case items_ "]" rest_ of (parts_, after_) -> (list_ parts_, after_)
    value_ ("(" : rest_) = case items_ ")" rest_ of
      ([only_], after_) -> (only_, after_)
      (parts_, after_) -> (Written_ "" parts_, after_)
    value_ (word_ : rest_) | word_ `notElem` [")", "]", ","] = case rest_ of
      "(" : more_ -> case items_ ")" more_ of (parts_, after_) -> (Written_ word_ parts_, after_)
      _ -> (Written_ word_ [], rest_)
    value_ _ = garbled_ name_
    items_ end_ tokens_ = case value_ tokens_ of
      (first_, "," : rest_) -> case items_ end_ rest_ of (others_, after_) -> (first_ : others_, after_)
      (last_, mark_ : rest_) | mark_ == end_ -> ([last_], rest_)
      _ -> garbled_ name_

garbled_ :: String -> value
garbled_ name_ = failWith 1 ("`" ++ name_ ++ "` is not written as a value: look at its brackets and commas")

unfit_ :: String -> String -> Written_ -> value
unfit_ name_ sort_ (Written_ word_ parts_) =
  failWith 1 ("`" ++ word_ ++ holes_ ++ "` in `" ++ name_ ++ "` is not a value of `" ++ sort_ ++ "`")
  where
    holes_ = if null parts_ then "" else "(_" ++ concatMap (const ", _") (drop 1 parts_) ++ ")"

read_nat_ :: String -> Written_ -> Nat
read_nat_ name_ (Written_ word_ []) = natural (word_ ++ "` in `" ++ name_) word_
read_nat_ name_ written_ = unfit_ name_ "Nat" written_

read_int_ :: String -> Written_ -> Integer
read_int_ name_ (Written_ word_ []) = integer (word_ ++ "` in `" ++ name_) word_
read_int_ name_ written_ = unfit_ name_ "Int" written_

read_bool_ :: String -> Written_ -> Bool
read_bool_ _ (Written_ "true" []) = True
read_bool_ _ (Written_ "false" []) = False
read_bool_ name_ written_ = unfit_ name_ "Bool" written_

-- | The name of a constructor is in UTF-8, whatever the locale.
in_unicode_ :: IO () -> IO ()
in_unicode_ body_ = Encoding.mkTextEncoding "UTF-8//TRANSLIT" >>= Encoding.setFileSystemEncoding >> body_
