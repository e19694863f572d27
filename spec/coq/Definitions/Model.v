(** The matrices, levels and losses of spec/model.md, over the reals. *)

From SoHLoB Require Export Algorithms.
Local Open Scope R_scope.

Notation size E := (INR (length E)).

(** * Valid inputs. A matrix is a function, of which only the first n × d values are read. *)

Definition valid_constants (C : constants R) : Prop :=
  0 < rho C /\ 0 <= gamma C /\ 0 < lambda1 C <= 1.
Definition valid_level (l : level R) : Prop := 0 <= threshold l <= 1 /\ 0 < tolerance l <= 1.
Definition valid_input (X : input R) : Prop :=
  (1 <= height X)%nat /\ (1 <= width X)%nat /\ valid_constants (tuning X) /\
  levels X <> [] /\ Forall valid_level (levels X).

Definition dev (C : constants R) (E : set) : R := rho C * sqrt (lambda1 C * size E).

(** ρ²/(λ₁h²), the unit of every bound. A set is large if it has more than 4 units. *)
Definition unit_of (C : constants R) (l : level R) : R := rho C ^ 2 / (lambda1 C * tolerance l ^ 2).

(** * Permuted bi-isotonic matrices. A permutation gives ranks, and rank 0 is the best. *)

Definition ranks := nat -> nat.

Definition is_permutation (n : nat) (pi : ranks) : Prop :=
  (forall i, i < n -> pi i < n)%nat /\ (forall i i', i < n -> i' < n -> pi i = pi i' -> i = i')%nat.

Definition inverse (n : nat) (pi : ranks) (r : nat) : nat := place_in (map pi (range n)) r.

Record bi_isotonic (n d : nat) (M : matrix R) (pi eta : ranks) : Prop := {
  rows_permuted : is_permutation n pi;
  columns_permuted : is_permutation d eta;
  in_unit_interval : forall i j, (i < n)%nat -> (j < d)%nat -> 0 <= M i j <= 1;
  falls_with_rows : forall i i' j,
    (i < n)%nat -> (i' < n)%nat -> (j < d)%nat -> (pi i <= pi i')%nat -> M i' j <= M i j;
  falls_with_columns : forall i j j',
    (i < n)%nat -> (j < d)%nat -> (j' < d)%nat -> (eta j <= eta j')%nat -> M i j' <= M i j
}.

(** * Levels. There is no allowance for rounding. *)

Definition high (l : level R) (x : R) : bool := Rleb (threshold l + tolerance l) x.
Definition low (l : level R) (x : R) : bool := Rleb x (threshold l - tolerance l).
Definition confused (l : level R) (x x' : R) : bool :=
  high l x && low l x' || low l x && high l x'.

Definition lower_half (l : level R) := Level (threshold l - tolerance l / 2) (tolerance l / 2).
Definition upper_half (l : level R) := Level (threshold l + tolerance l / 2) (tolerance l / 2).

(** Q*(E) *)
Definition relevant (d : nat) (M : matrix R) (l : level R) (E : set) : set :=
  filter (fun j => existsb (fun i => high l (M i j)) E && existsb (fun i => low l (M i j)) E)
    (range d).

(** * Losses *)

Section Losses.
  Variables (n d : nat) (M : matrix R) (pi eta : ranks) (l : level R).

  Definition sorted_by (pi' eta' : ranks) : matrix R :=
    fun r s => M (inverse n pi' r) (inverse d eta' s).

  Definition permutation_loss (pi' eta' : ranks) : R :=
    sum (fun r => INR (count (fun s => confused l (sorted_by pi eta r s) (sorted_by pi' eta' r s))
                         (range d))) (range n).
  Definition row_loss (pi' : ranks) : R := permutation_loss pi' eta.
  Definition column_loss (eta' : ranks) : R := permutation_loss pi eta'.

  Definition exchange_loss (E Q : set) : R :=
    sum (fun j => Rmin (INR (count (fun i => high l (M i j)) E))
                       (INR (count (fun i => low l (M i j)) E))) Q.
End Losses.

(** π̂ gives each set the ranks that follow those of the sets before it. *)
Definition follows (n : nat) (sets : list set) (pi' : ranks) : Prop :=
  is_permutation n pi' /\
  forall s i, In i (nth s sets []) ->
    (length (concat (firstn s sets)) <= pi' i < length (concat (firstn (S s) sets)))%nat.
