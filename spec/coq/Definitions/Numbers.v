(** The arithmetic that the algorithms use. They are written once, for any such numbers:
    the theorems take the reals, and the program takes the rationals. *)

From Coq Require Export List Bool Arith Reals.
Export ListNotations.

Class Numbers (F : Type) := {
  of_nat : nat -> F;
  add : F -> F -> F;
  sub : F -> F -> F;
  mul : F -> F -> F;
  div : F -> F -> F;
  less : F -> F -> bool;
  above_root : F -> F -> F -> bool;  (* x > a√b, for a ≥ 0 and b ≥ 0 *)
  ceil_root : F -> nat               (* ⌈√x⌉, for x ≥ 0 *)
}.

Definition Rltb (x y : R) : bool := if Rlt_dec x y then true else false.
Definition Rleb (x y : R) : bool := if Rle_dec x y then true else false.
Definition floor (x : R) : Z := Int_part x.
Definition ceil (x : R) : Z := Z.opp (floor (- x)).

#[global] Instance reals : Numbers R := {
  of_nat := INR; add := Rplus; sub := Rminus; mul := Rmult; div := Rdiv; less := Rltb;
  above_root x a b := Rltb (a * sqrt b) x;
  ceil_root x := Z.to_nat (ceil (sqrt x))
}.

Declare Scope number_scope.
Delimit Scope number_scope with number.
Infix "+" := add : number_scope.
Infix "-" := sub : number_scope.
Infix "*" := mul : number_scope.
Infix "/" := div : number_scope.
Infix "<?" := less : number_scope.

(** A set of rows or columns is a list without repeats, and [range n] is [n]. *)
Notation set := (list nat).
Definition range (n : nat) : set := seq 0 n.
Definition member (i : nat) (E : set) : bool := existsb (Nat.eqb i) E.
Definition positions {A} (l : list A) : set := range (length l).
Definition count {A} (test : A -> bool) (l : list A) : nat := length (filter test l).

Definition matrix (F : Type) := nat -> nat -> F.
Definition transpose {F} (Y : matrix F) : matrix F := fun j i => Y i j.

Section Sums.
  Context {F : Type} `{Numbers F}.

  Definition sum {A} (f : A -> F) (l : list A) : F :=
    fold_right (fun x total => add (f x) total) (of_nat 0) l.
  Definition row_sum (Y : matrix F) (Q : set) (i : nat) : F := sum (fun j => Y i j) Q.
  Definition column_sum (Y : matrix F) (E : set) (j : nat) : F := sum (fun i => Y i j) E.
End Sums.
