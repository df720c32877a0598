(* Rocq 9 asks for the prefix Stdlib, which Coq 8 does not have. *)
Local Set Warnings "-deprecated-missing-stdlib".
Require Import NArith ZArith.
Require Bool List Lia Ring_theory ZMicromega.
Local Set Warnings "deprecated-missing-stdlib".
Import List.ListNotations.
Open Scope list_scope.
Open Scope N_scope.

(** What every file from hae begins with. It mentions nothing of the source. *)
Module Hae.
Import Bool List Lia Ring_theory.
