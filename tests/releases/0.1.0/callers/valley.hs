module Main (main) where

import Valley

main :: IO ()
main = do
  known <- newKnowledge
  learn (valley (\x -> max 0 (100 - x)) known (Cons 3 (Cons 4 Nil))) >>= print
