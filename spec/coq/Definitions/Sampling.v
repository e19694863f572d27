(** Probability, and the samples of spec/model.md. *)

From Coq Require Export Classical.
From Coq Require Import ClassicalDedekindReals.
From SoHLoB Require Export Model.
Local Open Scope R_scope.

(** * Laws. A law is given by the expectation of each bounded function. *)

Definition law (A : Type) := (A -> R) -> R.

Definition bounded {A} (f : A -> R) : Prop := exists B, forall a, - B <= f a <= B.

Record is_law {A} (E : law A) : Prop := {
  total_mass : E (fun _ => 1) = 1;
  linear : forall c f g, bounded f -> bounded g -> E (fun a => c * f a + g a) = c * E f + E g;
  monotone : forall f g, bounded f -> bounded g -> (forall a, f a <= g a) -> E f <= E g
}.

(** 1 if P holds and 0 if not. [sig_not_dec] is an axiom of the standard library's reals. *)
Definition one_if (P : Prop) : R := if sig_not_dec P then 1 else 0.
Definition chance {A} (E : law A) (event : A -> Prop) : R := E (fun a => one_if (event a)).

(** Draw a from E, and then draw from [next a]. *)
Definition bind {A B} (E : law A) (next : A -> law B) : law B := fun f => E (fun a => next a f).

(** A list of n independent draws, of which number i comes from [E i]. *)
Fixpoint independent {A} (n : nat) (E : nat -> law A) : law (list A) :=
  match n with
  | O => fun f => f []
  | S n => fun f => E O (fun a => independent n (fun i => E (S i)) (fun rest => f (a :: rest)))
  end.

Definition coin (p : R) : law bool := fun f => p * f true + (1 - p) * f false.

(** The limit of a sequence, or 0 if it has none. *)
Definition limit (u : nat -> R) : R :=
  match sig_not_dec (Cauchy_crit u) with
  | left converges => proj1_sig (R_complete u (NNPP _ converges))
  | right _ => 0
  end.

Definition poisson (mu : R) : law nat :=
  fun f => exp (- mu) * limit (sum_f_R0 (fun N => / INR (fact N) * mu ^ N * f N)).

(** * The samples *)

(** k*/3, k*, λ₀⁻ and the true λ₁ *)
Definition most_rounds (n d : nat) : nat := Nat.max 1 (Nat.log2_up (Nat.max n d)).
Definition sample_count (n d : nat) : nat := 3 * most_rounds n d.
Definition effort_per_sample (n d : nat) (lambda0 : R) : R := lambda0 / INR (sample_count n d).
Definition observed_fraction (n d : nat) (lambda0 : R) : R :=
  1 - exp (- effort_per_sample n d lambda0).

(** A table has a list of outcomes in each cell. The data are one table for each sample. *)
Notation table Outcome := (list (list (list Outcome))).

Section Draw.
  Context {Outcome : Type} (n d : nat) (lambda0 : R) (outcome : nat -> nat -> law Outcome).

  Definition cell_law (i j : nat) : law (list Outcome) :=
    bind (poisson (effort_per_sample n d lambda0)) (fun N => independent N (fun _ => outcome i j)).
  Definition table_law : law (table Outcome) := independent n (fun i => independent d (cell_law i)).
  Definition data_law : law (list (table Outcome)) :=
    independent (sample_count n d) (fun _ => table_law).
End Draw.

Section Means.
  Context {F Outcome : Type} `{Numbers F} (value : Outcome -> F).

  Definition mean (outcomes : list Outcome) : F :=
    match outcomes with
    | [] => of_nat 0
    | _ => div (sum value outcomes) (of_nat (length outcomes))
    end.
  Definition cell_means (t : table Outcome) : matrix F := fun i j => mean (nth j (nth i t []) []).

  (** Y⁽ᵏ⁾ *)
  Definition samples (data : list (table Outcome)) (k : nat) : matrix F :=
    cell_means (nth k data []).
End Means.

(** The sum of Y − λ₁M over a set T of cells *)
Definition set_of_cells (n d : nat) (T : list (nat * nat)) : Prop :=
  NoDup T /\ incl T (list_prod (range n) (range d)).
Definition excess (lambda1 : R) (M Y : matrix R) (T : list (nat * nat)) : R :=
  sum (fun cell => Y (fst cell) (snd cell) - lambda1 * M (fst cell) (snd cell)) T.

(** * Outcomes *)

(** Any outcomes with values in [0, 1], whose mean in the cell (i, j) is M_ij. *)
Record noise_model {Outcome} n d (M : matrix R) (outcome : nat -> nat -> law Outcome)
    (value : Outcome -> R) : Prop := {
  values_in_unit_interval : forall o, 0 <= value o <= 1;
  outcomes_are_laws : forall i j, (i < n)%nat -> (j < d)%nat -> is_law (outcome i j);
  outcomes_have_mean : forall i j, (i < n)%nat -> (j < d)%nat -> outcome i j value = M i j
}.

(** The 0/1 model: each outcome is a success with chance M_ij. *)
Definition coin_flips (n d : nat) (lambda0 : R) (M : matrix R) : law (list (table bool)) :=
  data_law n d lambda0 (fun i j => coin (M i j)).
Definition zero_or_one {F} `{Numbers F} (success : bool) : F := of_nat (Nat.b2n success).
