(** The good events, Properties 1 and 2, and the other terms of spec/statements.md.
    Each inequality between means is multiplied by the size of its set. *)

From Coq Require Export Permutation.
From SoHLoB Require Export Model.
Local Open Scope R_scope.

Definition subset_of_range (n : nat) (E : set) : Prop := NoDup E /\ incl E (range n).
Definition is_partition (E : set) (sets : list set) : Prop := Permutation (concat sets) E.

(** * One scan *)

(** 𝒬 *)
Definition family (C : constants R) (Ya : matrix R) (E Q : set) : list set :=
  filter (usable C) (scanned_sets C Ya E Q).

Definition column_is_close (C : constants R) (M Y : matrix R) (E : set) (j : nat) : Prop :=
  Rabs (column_sum Y E j - lambda1 C * column_sum M E j) <= dev C E.
Definition row_is_close (C : constants R) (M Y : matrix R) (Q' : set) (i : nat) : Prop :=
  Rabs (row_sum Y Q' i - lambda1 C * row_sum M Q' i) <= dev C Q'.

Definition xi (C : constants R) (M Ya Yb : matrix R) (E Q : set) : Prop :=
  (forall j, In j Q -> column_is_close C M Ya E j) /\
  (forall Q' i, In Q' (family C Ya E Q) -> In i E -> row_is_close C M Yb Q' i).

Definition true_within (pi : ranks) (E : set) (G : graph) : Prop :=
  forall i i', In i E -> In i' E -> G i i' = true -> (pi i < pi i')%nat.

(** Property 1 without independence, which only serves to make ξ likely. *)
Definition property_1 n d M pi (C : constants R) (l : level R) (E Q : set) (G : graph) : Prop :=
  subset_of_range n E /\ subset_of_range d Q /\
  incl (relevant d M l E) Q /\
  large C (tolerance l) E = true /\ large C (tolerance l) Q = true /\
  true_within pi E G.

Definition gamma_is_small (C : constants R) (l : level R) : Prop :=
  gamma C <= IZR (floor (576 * unit_of C l)) + 1.

(** ī comes ⌈|E|/2⌉-th in the true order. *)
Definition is_median (pi : ranks) (E : set) (median : nat) : Prop :=
  In median E /\ count (fun i => pi i <=? pi median) E = ((length E + 1) / 2)%nat.

(** The rows that can serve as ι, for the values y. *)
Definition empirical_medians (y : nat -> R) (E : set) : set :=
  filter (fun iota => (2 * count (fun i => Rltb (y iota) (y i)) E <? length E)
                   && (2 * count (fun i => Rltb (y i) (y iota)) E <=? length E)) E.

(** P̄, for a family 𝒬 *)
Definition extension (C : constants R) (Yb : matrix R) (E : set) (QQ : list set) : set :=
  filter (fun i => forallb (fun Q' =>
    let y := row_sum Yb Q' in
    forallb (fun iota => Rleb (Rabs (y i - y iota)) (8 * dev C Q')) (empirical_medians y E)) QQ) E.

(** Ẽ *)
Definition completion (n : nat) (pi : ranks) (E : set) : set :=
  filter (fun i => existsb (fun a => pi a <=? pi i) E && existsb (fun b => pi i <=? pi b) E)
    (range n).

(** * One round's envelopes *)

Definition xi_env (C : constants R) (d : nat) (M Y : matrix R) (sets : list set) (v : list bool) :=
  forall s j, nth s v false = true -> (j < d)%nat -> column_is_close C M Y (nth s sets []) j.

Definition all_before (pi : ranks) (E E' : set) : Prop :=
  forall i i', In i E -> In i' E' -> (pi i < pi i')%nat.

(** Property 2, likewise without independence. *)
Definition property_2 n pi (C : constants R) (l : level R) (sets : list set) (v : list bool) :=
  is_partition (range n) sets /\
  (forall s, nth s v false = true -> large C (tolerance l) (nth s sets []) = true) /\
  (forall s s', (s < s')%nat -> nth s v false = true -> nth s' v false = true ->
     all_before pi (nth s sets []) (nth s' sets [])).

Definition flagged (v : list bool) : set := filter (fun s => nth s v false) (positions v).

(** * The tree. Round k + 1 works on 𝓔ᵏ; t is a position in it, and l a level. *)

Section Tree.
  Variable X : input R.

  Definition parts_after (k : nat) : list part := fst (after X k).
  Definition graph_after (k : nat) : graph := snd (after X k).
  Definition sets_after (k : nat) : list set := map rows (parts_after k).

  Definition E_at (k t : nat) : set := rows (part_at (parts_after k) t).
  Definition Q_at (k t : nat) (l : level R) : set := envelope_of X k (parts_after k) t l.
  Definition v_at (k : nat) (l : level R) : list bool := flags X (parts_after k) l.
  Definition scanned_at (k t : nat) (l : level R) : bool := scans X k (parts_after k) t l.

  (** The positions that round k + 1 trisects, and the three sets of each. *)
  Definition trisected (k : nat) : set :=
    filter (is_scanned X k (parts_after k)) (positions (parts_after k)).
  Definition O_at (k t : nat) : set := O_of (E_at k t) (graph_after (S k)).
  Definition P_at (k t : nat) : set := P_of (E_at k t) (graph_after (S k)).
  Definition I_at (k t : nat) : set := I_of (E_at k t) (graph_after (S k)).

  (** A level that does not scan a set has no 𝒬 there, so its P̄ is the whole set. *)
  Definition family_at (k t : nat) (l : level R) : list set :=
    if scanned_at k t l then family (tuning X) (sample X (3 * k + 1)) (E_at k t) (Q_at k t l)
    else [].
  Definition extension_at (k t : nat) (l : level R) : set :=
    extension (tuning X) (sample X (3 * k + 2)) (E_at k t) (family_at k t l).

  (** The number of rounds that trisect something. *)
  Definition depth : nat := count (fun k => 0 <? length (trisected k)) (range (round_limit X)).

  (** The root and the sets O and I, where they were not trisected. *)
  Definition is_undecided (E : part) := match status_of E with Undecided => true | _ => false end.
  Definition leaves : list set :=
    map rows (filter (fun E => negb (is_undecided E)) (parts_after (round_limit X))).

  (** The good events of round k + 1. Round 1 needs no ξ_env. *)
  Definition good_round (M : matrix R) (k : nat) : Prop :=
    forall l, In l (levels X) ->
      ((0 < k)%nat -> xi_env (tuning X) (width X) M (sample X (3 * k)) (sets_after k) (v_at k l)) /\
      (forall t, scanned_at k t l = true ->
         xi (tuning X) M (sample X (3 * k + 1)) (sample X (3 * k + 2)) (E_at k t) (Q_at k t l)).

  (** ξᵏ *)
  Definition good_rounds (M : matrix R) (k : nat) : Prop :=
    forall k', (k' < k)%nat -> good_round M k'.

  (** Rows i and i′ lie together in a P̄ of level l, from one of the first k rounds. *)
  Definition share_an_extension (l : level R) (k i i' : nat) : Prop :=
    exists k' t, (k' < k)%nat /\ In t (trisected k') /\
      In i (extension_at k' t l) /\ In i' (extension_at k' t l).
End Tree.

(** î, the row whose true place row i takes *)
Definition displaced (n : nat) (pi pi' : ranks) (i : nat) : nat := inverse n pi (pi' i).
