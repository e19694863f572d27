(** The counterexamples of errata 1 to 5. Each meets the premises of a statement, good event
    included, and the printed reading breaks its conclusion while the repaired one keeps it. *)

From Coq Require Import Lra Lia.
From SoHLoB Require Import Printed Deciding Sums.

Definition table (entries : list (list Q)) : matrix Q := fun i j => nth j (nth i entries []) 0%Q.
Definition in_order : ranks := fun i => i.
Definition half : level Q := Level (1 # 2)%Q (1 # 2)%Q.
Definition with_rho (r : Q) : constants Q := Constants r 0%Q 1%Q.

Local Ltac check_ranges :=
  unfold valid_constants, valid_level; cbn; unfold Q2R; cbn; lra.
Local Ltac computed := vm_compute; reflexivity.

Lemma valid_half : valid_level (real_level half).
Proof. check_ranges. Qed.

(** * Errata 1 and 4: Lemma C.2 *)

(** The root of an n × d matrix is scanned without noise. The premises of Lemma C.2 hold, and
    row i trails the empirical median ι on Q by more than the margin. So the lemma puts it in I. *)
Definition lemma_C_2_puts_in_I (C : constants Q) (n d : nat) (M : matrix Q) (i iota : nat) : Prop :=
  let C := real_constants C in let M := real_matrix M in
  let E := range n in let Q := range d in
  valid_constants C /\ bi_isotonic n d M in_order in_order /\
  property_1 n d M in_order C (real_level half) E Q no_edges /\ xi C M M M E Q /\
  In Q (family C M E Q) /\ In i E /\ In iota (empirical_medians (row_sum M Q) E) /\
  (row_sum M Q iota - row_sum M Q i > 2 * dev C Q)%R.

Lemma real_medians Y Q' E :
  empirical_medians (row_sum (real_matrix Y) Q') E
  = let y := row_sum Y Q' in
    filter (fun iota => (2 * count (fun i => Qltb (y iota) (y i)) E <? length E)
                     && (2 * count (fun i => Qltb (y i) (y iota)) E <=? length E)) E.
Proof.
  apply filter_ext; intros iota. unfold count.
  do 4 f_equal; apply filter_ext; intros i; rewrite <- !real_row_sum; apply real_less.
Qed.

Lemma puts_in_I_by_test C n d M i iota :
  valid_constants (real_constants C) ->
  In (range d) (filter (usable C) (scanned_sets C M (range n) (range d))) ->
  In iota (empirical_medians (row_sum (real_matrix M) (range d)) (range n)) ->
  bi_isotonic_test n d M in_order in_order && xi_test C M M M (range n) (range d)
  && large C (tolerance half) (range n) && large C (tolerance half) (range d) && member i (range n)
  && exceeds C (row_sum M (range d) iota - row_sum M (range d) i)%Q 2 (range d) = true ->
  lemma_C_2_puts_in_I C n d M i iota.
Proof.
  rewrite !andb_true_iff, member_true. intros valid ? ? [[[[[] ?] ?] ?] trails].
  apply (reflect_iff _ _ (exceeds_by_test C valid _ _ _)) in trails.
  rewrite Q2R_minus, !real_row_sum in trails.
  unfold lemma_C_2_puts_in_I, property_1.
  rewrite real_family, !(real_large C (tolerance half)) by trivial.
  repeat simple apply conj;
    auto using bi_isotonic_by_test, xi_by_test, subset_of_range_all; [apply incl_filter | easy].
Qed.

Local Ltac puts_in_I :=
  apply puts_in_I_by_test;
    [check_ranges | vm_compute; auto | rewrite real_medians; vm_compute; auto | computed].

Example erratum_1 :
  let C := with_rho (1 # 10) in let M := table [[1]; [0]]%Q in
  let G := scan_and_update C M M [0; 1] [0] no_edges in
  lemma_C_2_puts_in_I C 2 1 M 1 0 /\ printed_I [0; 1] G = [] /\ I_of [0; 1] G = [1].
Proof. split; [puts_in_I | split; computed]. Qed.

Example erratum_4 :
  let C := with_rho (3 # 10) in let M := table [[1; 1 # 2]; [1 # 2; 0]]%Q in
  lemma_C_2_puts_in_I C 2 2 M 1 0 /\
  I_of [0; 1] (printed_scan C M M [0; 1] [0; 1] no_edges) = [] /\
  I_of [0; 1] (scan_and_update C M M [0; 1] [0; 1] no_edges) = [1].
Proof. split; [puts_in_I | split; computed]. Qed.

(** * Errata 2 and 3: Lemma B.4 *)

(** The premises of Lemma B.4, for one column of n rows and a partition of active sets *)
Definition lemma_B_4_applies (C : constants Q) (n : nat) (M Y : matrix Q) (sets : list set)
    : Prop :=
  let C := real_constants C in let M := real_matrix M in let v := map (fun _ => true) sets in
  valid_constants C /\ bi_isotonic n 1 M in_order in_order /\
  property_2 n in_order C (real_level half) sets v /\ xi_env C 1 M (real_matrix Y) sets v.

Lemma applies_by_test C n M Y sets :
  valid_constants (real_constants C) -> concat sets = range n ->
  bi_isotonic_test n 1 M in_order in_order && xi_env_test C M 1 Y sets (map (fun _ => true) sets)
  && all_below (length sets) (fun s => large C (tolerance half) (nth s sets [])
       && all_below s (fun s' =>
            forallb (fun i' => forallb (Nat.ltb i') (nth s sets [])) (nth s' sets [])))
  = true ->
  lemma_B_4_applies C n M Y sets.
Proof.
  intros valid whole [[]%andb_prop test]%andb_prop.
  assert (each : forall s, nth s (map (fun _ => true) sets) false = true -> s < length sets).
  { intros s inside%flag_is_inside. now rewrite map_length in inside. }
  unfold lemma_B_4_applies, property_2, is_partition. rewrite whole.
  repeat simple apply conj; auto using bi_isotonic_by_test, xi_env_by_test.
  - intros s [? _]%each%(all_below_true _ _ test)%andb_prop.
    now rewrite (real_large C (tolerance half)).
  - intros s' s before _ [_ earlier]%each%(all_below_true _ _ test)%andb_prop i' i Hi' Hi.
    apply (all_below_true _ _ earlier) in before. rewrite forallb_forall in before.
    apply before in Hi'. rewrite forallb_forall in Hi'. now apply Nat.ltb_lt, Hi'.
Qed.

Local Ltac applies := apply applies_by_test; [check_ranges | reflexivity | computed].

(** The four envelopes have 4 columns in all, and the lemma allows 3d = 3. *)
Example erratum_2 :
  let C := with_rho (1 # 10) in let M := table [[1]; [1]; [1]; [0]]%Q in
  let sets := [[0]; [1]; [2]; [3]] in let v := [true; true; true; true] in
  lemma_B_4_applies C 4 M M sets /\
  map (fun s => envelope_to_the_last C 1 s sets v M half) (flagged v) = [[0]; [0]; [0]; [0]] /\
  map (fun s => envelope C 1 s sets v M half) (flagged v) = [[]; []; [0]; [0]].
Proof. split; [applies | split; computed]. Qed.

(** The middle set loses the one column of its Q*. *)
Example erratum_3 :
  let C := with_rho (1 # 10) in
  let M := table [[1]; [1]; [1]; [0]; [0]]%Q in let Y := table [[1]; [1]; [1]; [0]; [9 # 100]]%Q in
  let sets := [[0; 1]; [2; 3]; [4]] in let v := [true; true; true] in
  lemma_B_4_applies C 5 M Y sets /\
  relevant 1 (real_matrix M) (real_level half) [2; 3] = [0] /\
  envelope_with_margin_of_U C 1 1 sets v Y half = [] /\ envelope C 1 1 sets v Y half = [0].
Proof.
  split; [applies | split; [|split; computed]].
  unfold relevant, real_matrix; cbn [range seq filter existsb]. now rewrite !real_high, !real_low.
Qed.

(** * Erratum 5: Properties 1 and 2, and the total of Lemma B.4 *)

(** Without noise the good events occur on all sets, whichever the run comes to. *)
Definition good_on_all_sets (C : constants R) (M : matrix R) : Prop :=
  (forall E Q, xi C M M M E Q) /\ (forall d sets v, xi_env C d M M sets v).

Lemma no_noise_is_good C M : (0 < rho C)%R -> lambda1 C = 1%R -> good_on_all_sets C M.
Proof.
  intros ? one.
  assert (forall x E, Rabs (x - lambda1 C * x) <= dev C E)%R.
  { intros x E. apply Rabs_between. unfold dev. pose proof (sqrt_pos (lambda1 C * size E)).
    rewrite one in *. nra. }
  repeat split; unfold xi_env, column_is_close, row_is_close; auto.
Qed.

Definition triangle : matrix Q := fun i j => if i + j <? 7 then 1%Q else 0%Q.
Definition fine : level Q := Level (15 # 16)%Q (1 # 16)%Q.
Definition two_levels : input Q := Input 7 7 (fun _ => triangle) [half; fine] (with_rho (1 # 8)).

(** In round 3 the fine level scans four sets that are not large for it, on 22 > 3d columns. *)
Example erratum_5 :
  let X := two_levels in let parts := fst (shared_after X 2) in
  let scanned := filter (fun t => shared_scans X 2 parts t fine) (positions parts) in
  valid_input (real_input X) /\ bi_isotonic 7 7 (real_matrix triangle) in_order in_order /\
  good_on_all_sets (tuning (real_input X)) (real_matrix triangle) /\
  map (fun t => large (tuning X) (tolerance fine) (rows (part_at parts t))) scanned
    = [false; false; false; false] /\
  map (fun t => length (shared_envelope X 2 parts t fine)) scanned = [7; 7; 5; 3] /\
  flagged (flags X (fst (after X 2)) fine) = [].
Proof.
  repeat simple apply conj.
  - split; [cbn; lia|]. split; [cbn; lia|]. split; [check_ranges|]. split; [easy|].
    repeat apply Forall_cons; trivial; check_ranges.
  - apply bi_isotonic_by_test. computed.
  - apply no_noise_is_good; check_ranges.
  - computed.
  - computed.
  - rewrite <- quick_after_is_literal. computed.
Qed.
