(** Exact rational arithmetic for the algorithms, and the reals that rational inputs stand for. *)

From Coq Require Export QArith Qreals.
From Coq Require Import Qround.
From SoHLoB Require Export Algorithms.
Close Scope Q_scope.

(** Fractions are never reduced, so a sum keeps a denominator that its terms share. *)
Definition Qadd (x y : Q) : Q :=
  if (QDen x =? QDen y)%Z then Qmake (Qnum x + Qnum y) (Qden x) else Qplus x y.

Definition Qltb (x y : Q) : bool := (Qnum x * QDen y <? Qnum y * QDen x)%Z.

(** x > √square *)
Definition beyond (square x : Q) : bool := (0 <? Qnum x)%Z && Qltb square (x * x).

#[global] Instance rationals : Numbers Q := {
  of_nat n := inject_Z (Z.of_nat n);
  add := Qadd; sub x y := Qadd x (Qopp y); mul := Qmult; div := Qdiv; less := Qltb;
  above_root x a b := beyond (a * a * b) x;
  ceil_root x := Z.to_nat (Z.sqrt_up (Qceiling x))
}.

Definition real_matrix (Y : matrix Q) : matrix R := fun i j => Q2R (Y i j).
Definition real_level (l : level Q) : level R := Level (Q2R (threshold l)) (Q2R (tolerance l)).
Definition real_constants (C : constants Q) : constants R :=
  Constants (Q2R (rho C)) (Q2R (gamma C)) (Q2R (lambda1 C)).
Definition real_input (X : input Q) : input R :=
  Input (height X) (width X) (fun k => real_matrix (sample X k))
    (map real_level (levels X)) (real_constants (tuning X)).
