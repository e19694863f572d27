(** The statements of Graf, Carpentier and Verzelen, as spec/errata.md repairs them.

    Each holds for every n and d, every true order and every list of levels. The terms are those of
    Definitions/, and the proofs are in Proofs/. Round k + 1 works on the partition that k rounds
    left, t is a position in that partition, and [unit_of C l] is ρ²/(λ₁h²). *)

From SoHLoB Require Import Events Estimators Tuning.
From SoHLoB Require Import Reduction RowLoss CoinFlips Witnesses.
Local Open Scope R_scope.

(** * The row loss of Algorithm 1 *)

(** Run Algorithm 1 on a permuted bi-isotonic M. If the good events occur and γ is small enough for
    a level, then every order within the final sets has a row loss of at most
    (44928K + 8)ρ²(n ∨ d)/(λ₁h²) at that level. K is the depth, at most ⌈log₂ n⌉. *)
Theorem row_loss_bound :
  forall (X : input R) M pi eta l pi',
  let n := height X in let d := width X in
  valid_input X -> bi_isotonic n d M pi eta -> good_rounds X M (round_limit X) ->
  In l (levels X) -> gamma_is_small (tuning X) l ->
  follows n (fst (sohlob X)) pi' ->
  row_loss n d M pi eta l pi'
  <= (44928 * INR (depth X) + 8) * unit_of (tuning X) l * INR (Nat.max n d).
Proof. intros; apply row_loss_by_longer_side; auto; lra. Qed.

(** The same, with 1502 for the paper's 44928. *)
Theorem row_loss_bound_sharp :
  forall (X : input R) M pi eta l pi',
  let n := height X in let d := width X in
  valid_input X -> bi_isotonic n d M pi eta -> good_rounds X M (round_limit X) ->
  In l (levels X) -> gamma_is_small (tuning X) l ->
  follows n (fst (sohlob X)) pi' ->
  row_loss n d M pi eta l pi'
  <= (1502 * INR (depth X) + 8) * unit_of (tuning X) l * INR (Nat.max n d).
Proof. intros; apply row_loss_by_longer_side; auto; lra. Qed.

(** On every event the final sets partition the rows. However Permutation then shuffles each set,
    its ranks are an order within the final sets. So the bounds above cover every output. *)
Theorem output_follows_the_sets :
  forall (X : input R) shuffled,
  Forall2 (@Permutation nat) (fst (sohlob X)) shuffled ->
  follows (height X) (fst (sohlob X)) (permutation shuffled).
Proof. intros X shuffled; apply shuffle_follows, sets_are_partition. Qed.

(** * From rows and columns to the matrix *)

(** For any orders, the permutation loss is at most twice the row loss at one half of the level plus
    the column loss at the other half. It is at least the row loss, and at least the column loss. *)
Theorem lemma_A_1 :
  forall n d M pi eta l pi' eta',
  bi_isotonic n d M pi eta -> 0 < tolerance l -> is_permutation n pi' -> is_permutation d eta' ->
  let loss := permutation_loss n d M pi eta l pi' eta' in
  let by_rows l := row_loss n d M pi eta l pi' in
  let by_columns l := column_loss n d M pi eta l eta' in
  loss <= 2 * Rmin (by_rows (lower_half l) + by_columns (upper_half l))
                   (by_rows (upper_half l) + by_columns (lower_half l))
  /\ Rmax (by_rows l) (by_columns l) <= loss.
Proof.
  split; [apply Rmin_case; apply loss_by_halves; auto|].
  apply Rmax_lub; [apply row_loss_is_smaller | apply column_loss_is_smaller]; auto.
Qed.

(** * Medians *)

(** A set with a row has a median and an empirical median. The statements below are about all. *)
Theorem medians_exist :
  forall n pi E i (y : nat -> R), is_permutation n pi -> subset_of_range n E -> In i E ->
  (exists median, is_median pi E median) /\ (exists iota, In iota (empirical_medians y E)).
Proof. eauto using median_exists, empirical_median_exists. Qed.

(** If a falls and b is within r of it, then a is within 2r of its median at an empirical median of
    b. The ⌈N/2⌉-th term has the index ⌈N/2⌉ − 1. *)
Theorem lemma_C_4 :
  forall N (a b : nat -> R) r iota,
  (forall i i', (i <= i' < N)%nat -> a i' <= a i) ->
  (forall i, (i < N)%nat -> Rabs (a i - b i) <= r) ->
  In iota (empirical_medians b (range N)) ->
  Rabs (a ((N + 1) / 2 - 1)%nat - a iota) <= 2 * r.
Proof. exact empirical_median_is_close. Qed.

(** * One scan and its trisection. G′ is the graph after Algorithm 3. *)

(** Under Property 1 and ξ, every edge within E is still true after the scan. *)
Theorem lemma_B_1 :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q ->
  forall i i', In i E -> In i' E -> scan_and_update C Ya Yb E Q G i i' = true -> (pi i < pi i')%nat.
Proof.
  intros * biso valid (HE & HQ & _ & _ & _ & HG) good.
  exact (scan_stays_true biso valid HE HQ good G HG).
Qed.

(** Under Property 1 and ξ, the median is in P. Every row of O is truly better, and every row of I
    truly worse. *)
Theorem lemma_B_2 :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q ->
  let G' := scan_and_update C Ya Yb E Q G in
  forall median, is_median pi E median ->
  In median (P_of E G') /\ all_before pi (O_of E G') [median] /\ all_before pi [median] (I_of E G').
Proof. intros; apply median_separates; [red; eapply lemma_B_1|]; eauto. Qed.

(** Under Property 1 and ξ, a row that leads the empirical median by more than two deviations on
    some set of 𝒬 is in O, and one that trails by as much is in I. A row of P does neither. *)
Theorem lemma_C_2 :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q ->
  let G' := scan_and_update C Ya Yb E Q G in
  forall Q' iota i, let y := row_sum Yb Q' in
  In Q' (family C Ya E Q) -> In iota (empirical_medians y E) -> In i E ->
  (y i - y iota > 2 * dev C Q' -> In i (O_of E G')) /\
  (y iota - y i > 2 * dev C Q' -> In i (I_of E G')) /\
  (In i (P_of E G') -> Rabs (y i - y iota) <= 2 * dev C Q').
Proof.
  intros; eapply (sorted_by_median (pi := pi));
    [red; eapply lemma_B_1 | apply scan_has_leads | ..]; eauto.
Qed.

(** Under Property 1 and ξ, each of O, P and I lies in its completion, and the rows of E in the
    completion of P are in P̄. *)
Theorem lemma_C_3 :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q ->
  let G' := scan_and_update C Ya Yb E Q G in
  (forall F, In F [O_of E G'; P_of E G'; I_of E G'] -> incl F (completion n pi F)) /\
  (forall i, In i (completion n pi (P_of E G')) -> In i E ->
     In i (extension C Yb E (family C Ya E Q))).
Proof.
  intros * biso valid (HE & HQ & _ & _ & _ & HG) good; split;
    [now apply trisection_in_completions|].
  exact (completion_in_extension valid (scan_stays_true biso valid HE HQ good G HG)
           (scan_has_leads _ _ _ _ _ _) (xi_has_no_false_lead biso valid HE HQ good) n).
Qed.

(** Under Property 1, ξ and the condition on γ, only the columns of Q add to the exchange loss of
    P̄, which is at most 3744ρ²(|E| ∨ |Q|)/(λ₁h²). *)
Theorem lemma_B_3 :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C -> valid_level l ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q -> gamma_is_small C l ->
  let P_bar := extension C Yb E (family C Ya E Q) in
  exchange_loss M l P_bar (range d) = exchange_loss M l P_bar Q /\
  exchange_loss M l P_bar (range d) <= 3744 * unit_of C l * Rmax (size E) (size Q).
Proof.
  intros * biso valid level (HE & HQ & cover & _) good small; split.
  - apply exchange_loss_only_on_cover with E; auto; apply incl_filter.
  - eapply Rle_trans; [apply (extension_loss biso) | apply printed_constant_suffices]; auto;
      apply level.
Qed.

(** The same loss is at most (605|E| + 72|Q|)ρ²/(λ₁h²). So 677 can stand for the paper's 3744. *)
Theorem lemma_B_3_sharp :
  forall n d M pi eta C l Ya Yb E Q G,
  bi_isotonic n d M pi eta -> valid_constants C -> valid_level l ->
  property_1 n d M pi C l E Q G -> xi C M Ya Yb E Q -> gamma_is_small C l ->
  let P_bar := extension C Yb E (family C Ya E Q) in
  exchange_loss M l P_bar (range d) <= unit_of C l * (605 * size E + 72 * size Q).
Proof. intros * biso ? (_ & ? & _) (? & ? & ? & _) ? ?; now apply (extension_loss biso). Qed.

(** * One round's envelopes *)

(** Under Property 2 and ξ_env, the envelope of each active set holds its relevant columns, and the
    envelopes have at most 3d columns in all. *)
Theorem lemma_B_4 :
  forall n d M pi eta C l Y sets v,
  bi_isotonic n d M pi eta -> valid_constants C -> valid_level l ->
  property_2 n pi C l sets v -> xi_env C d M Y sets v ->
  (forall s, nth s v false = true ->
     incl (relevant d M l (nth s sets [])) (envelope C d s sets v Y l)) /\
  sum (fun s => size (envelope C d s sets v Y l)) (flagged v) <= 3 * INR d.
Proof.
  intros; split; [eapply envelope_covers; eauto|]; pose proof (pos_INR d).
  eapply Rle_trans; [eapply envelopes_total; eauto | lra].
Qed.

(** They have at most 2d. *)
Theorem lemma_B_4_sharp :
  forall n d M pi eta C l Y sets v,
  bi_isotonic n d M pi eta -> valid_constants C -> valid_level l ->
  property_2 n pi C l sets v -> xi_env C d M Y sets v ->
  sum (fun s => size (envelope C d s sets v Y l)) (flagged v) <= 2 * INR d.
Proof. intros; eapply envelopes_total; eauto. Qed.

(** * The tree *)

(** On the good events, Algorithm 1 gives every scan Property 1. The graph is true even after the
    whole round, and so at each scan of it. *)
Theorem property_1_holds :
  forall (X : input R) M pi eta k t l,
  valid_input X -> bi_isotonic (height X) (width X) M pi eta -> good_rounds X M (S k) ->
  In l (levels X) -> scanned_at X k t l = true ->
  property_1 (height X) (width X) M pi (tuning X) l (E_at X k t) (Q_at X k t l)
    (graph_after X (S k)).
Proof. intros; eapply property_1_at; eauto. Qed.

(** After k good rounds, Property 2 holds for the next round, at every level. *)
Theorem property_2_holds :
  forall (X : input R) M pi eta k l,
  valid_input X -> bi_isotonic (height X) (width X) M pi eta -> good_rounds X M k ->
  property_2 (height X) pi (tuning X) l (sets_after X k) (v_at X k l).
Proof. intros; eapply property_2_at; eauto. Qed.

(** If rounds 1 to k + 1 are good, round k + 1 has the five items below. If all rounds are good, no
    set of two or more rows is still active after ⌈log₂ n⌉ of them. *)
Theorem theorem_B_5 :
  forall (X : input R) M pi eta,
  let n := height X in let d := width X in
  valid_input X -> bi_isotonic n d M pi eta ->
  (forall k, good_rounds X M (S k) ->
     (* 1. Each level's envelopes hold the relevant columns, and have at most 3d columns in all. *)
     (forall l, In l (levels X) ->
        (forall t, nth t (v_at X k l) false = true ->
           incl (relevant d M l (E_at X k t)) (Q_at X k t l)) /\
        sum (fun t => size (Q_at X k t l)) (flagged (v_at X k l)) <= 3 * INR d) /\
     (* 2. A trisection partitions its set, the median separates O from I, and both have shrunk. *)
     (forall t, In t (trisected X k) ->
        is_partition (E_at X k t) [O_at X k t; P_at X k t; I_at X k t] /\
        (forall median, is_median pi (E_at X k t) median ->
           In median (P_at X k t) /\
           all_before pi (O_at X k t) [median] /\ all_before pi [median] (I_at X k t)) /\
        (Nat.max (length (O_at X k t)) (length (I_at X k t)) * 2 ^ S k <= n)%nat) /\
     (* 3. Every edge is true. *)
     (forall i i', graph_after X (S k) i i' = true -> (pi i < pi i')%nat) /\
     (* 4. The active sets are in their true order. *)
     (forall s s', (s < s')%nat ->
        is_active (part_at (parts_after X (S k)) s) = true ->
        is_active (part_at (parts_after X (S k)) s') = true ->
        all_before pi (E_at X (S k) s) (E_at X (S k) s')) /\
     (* 5. The sets partition the rows. *)
     is_partition (range n) (sets_after X (S k))) /\
  (good_rounds X M (Nat.log2_up n) ->
     forall E, In E (parts_after X (Nat.log2_up n)) -> is_active E = true ->
     (length (rows E) <= 1)%nat).
Proof.
  intros * valid biso; split; [intros k good | eauto using last_active_sets_are_single].
  split; [intros l Hl | split; [intros t Ht | split; [|split]]].
  - split; [apply (cover_at valid biso good Hl)|].
    pose proof (total_at valid biso good Hl); pose proof (pos_INR d); unfold d in *; lra.
  - split; [apply trisection_is_partition | split; [|now apply (trisection_shrinks valid biso)]].
    now apply median_separates, (true_graph valid biso).
  - now apply (edges_are_true valid biso).
  - intros s s'; now apply (active_in_order valid biso).
  - apply sets_are_partition.
Qed.

(** On the good events, every trisection of Algorithm 1 obeys Lemmas C.2, C.3 and B.3 at every
    level, whatever edges other levels and earlier rounds have added. A level that did not scan the
    set has the whole set for P̄, and a bound of its own (erratum 25). *)
Theorem corollary_B_6 :
  forall (X : input R) M pi eta k t l,
  let n := height X in let d := width X in let C := tuning X in
  valid_input X -> bi_isotonic n d M pi eta -> good_rounds X M (S k) ->
  In t (trisected X k) -> In l (levels X) ->
  let E := E_at X k t in let P_bar := extension_at X k t l in
  (* 1 to 3 *)
  (forall Q' iota i, let y := row_sum (sample X (3 * k + 2)) Q' in
     In Q' (family_at X k t l) -> In iota (empirical_medians y E) -> In i E ->
     (y i - y iota > 2 * dev C Q' -> In i (O_at X k t)) /\
     (y iota - y i > 2 * dev C Q' -> In i (I_at X k t)) /\
     (In i (P_at X k t) -> Rabs (y i - y iota) <= 2 * dev C Q')) /\
  (* 4 and 5 *)
  (forall F, In F [O_at X k t; P_at X k t; I_at X k t] -> incl F (completion n pi F)) /\
  (forall i, In i (completion n pi (P_at X k t)) -> In i E -> In i P_bar) /\
  (* 6 *)
  (scanned_at X k t l = true -> gamma_is_small C l ->
     exchange_loss M l P_bar (range d)
       <= 3744 * unit_of C l * Rmax (size E) (size (Q_at X k t l))) /\
  (scanned_at X k t l = false ->
     exchange_loss M l P_bar (range d)
       <= 2 * unit_of C l * Rmax (size E) (size (relevant d M l E))).
Proof.
  intros * valid biso good Ht Hl E P_bar; pose proof (true_graph valid biso _ E good) as true_edges.
  pose proof (inherited_leads k k t l E Hl Ht (le_n k) (incl_refl E)) as edges.
  split; [intros; now apply (sorted_by_median true_edges edges) | repeat split].
  - apply trisection_in_completions, E_subset.
  - apply (completion_in_extension (constants_are_valid valid) true_edges edges).
    now apply (no_false_lead_at valid biso).
  - intros; eapply Rle_trans; [now apply (scanned_loss valid biso)|].
    apply printed_constant_suffices; [apply valid | now apply (level_is_valid valid)].
  - now apply (unscanned_loss valid biso).
Qed.

(** On the good events, Lemma C.2 also holds for a later set inside E, on E's sets of columns and
    E's sample. Lemmas B.8 and B.9 need this (erratum 23). *)
Theorem lemma_C_2_for_descendants :
  forall (X : input R) M pi eta k t k' t' l,
  valid_input X -> bi_isotonic (height X) (width X) M pi eta -> good_rounds X M (S k') ->
  In t (trisected X k) -> In l (levels X) -> (k <= k')%nat -> incl (E_at X k' t') (E_at X k t) ->
  forall Q' iota i, let y := row_sum (sample X (3 * k + 2)) Q' in
  In Q' (family_at X k t l) -> In iota (empirical_medians y (E_at X k' t')) ->
  In i (E_at X k' t') ->
  (y i - y iota > 2 * dev (tuning X) Q' -> In i (O_at X k' t')) /\
  (y iota - y i > 2 * dev (tuning X) Q' -> In i (I_at X k' t')) /\
  (In i (P_at X k' t') -> Rabs (y i - y iota) <= 2 * dev (tuning X) Q').
Proof.
  intros; eapply (sorted_by_median (pi := pi));
    [eapply true_graph | apply (inherited_leads k k' t l) | ..]; eauto.
Qed.

(** * The estimated ranks *)

(** On every event, an order within the final sets also follows the partition of each earlier
    round. *)
Theorem lemma_B_7 :
  forall (X : input R) pi' k,
  follows (height X) (fst (sohlob X)) pi' -> (k <= round_limit X)%nat ->
  follows (height X) (sets_after X k) pi'.
Proof. intros; eapply follows_earlier; eauto. Qed.

(** On the good events, let i lie in an O or I of round k + 1, and î outside that set's completion.
    Then at every level, i and î lie together in a P̄ of that round or an earlier one. *)
Theorem lemma_B_8 :
  forall (X : input R) M pi eta l pi' k t F i,
  let n := height X in
  valid_input X -> bi_isotonic n (width X) M pi eta -> good_rounds X M (round_limit X) ->
  In l (levels X) -> follows n (fst (sohlob X)) pi' ->
  (k < round_limit X)%nat -> In t (trisected X k) -> F = O_at X k t \/ F = I_at X k t ->
  In i F -> ~ In (displaced n pi pi' i) (completion n pi F) ->
  share_an_extension X l (S k) i (displaced n pi pi' i).
Proof. intros; eapply displaced_from_a_side; eauto. Qed.

(** On the good events, let i lie in a P of round k + 1. Then at every level, i and î lie together
    in a P̄ of that round or an earlier one. *)
Theorem lemma_B_9 :
  forall (X : input R) M pi eta l pi' k t i,
  let n := height X in
  valid_input X -> bi_isotonic n (width X) M pi eta -> good_rounds X M (round_limit X) ->
  In l (levels X) -> follows n (fst (sohlob X)) pi' ->
  (k < round_limit X)%nat -> In t (trisected X k) -> In i (P_at X k t) ->
  share_an_extension X l (S k) i (displaced n pi pi' i).
Proof. intros; eapply displaced_from_the_middle; eauto. Qed.

(** On the good events, the row loss is at most 4ρ²/(λ₁h²) times the sum of |E| ∨ |Q*(E)| over the
    leaves, plus twice the sum of the exchange losses of P̄ over the trisections. *)
Theorem lemma_B_10 :
  forall (X : input R) M pi eta l pi',
  let n := height X in let d := width X in
  valid_input X -> bi_isotonic n d M pi eta -> good_rounds X M (round_limit X) ->
  In l (levels X) -> follows n (fst (sohlob X)) pi' ->
  row_loss n d M pi eta l pi'
  <= 4 * unit_of (tuning X) l * sum (fun E => Rmax (size E) (size (relevant d M l E))) (leaves X)
     + 2 * sum (fun k => sum (fun t => exchange_loss M l (extension_at X k t l) (range d))
                           (trisected X k)) (range (round_limit X)).
Proof. intros; now apply loss_by_leaves_and_trisections. Qed.

(** * Probability

    The terms are those of Definitions/Sampling.v, Tuning.v and Estimators.v, and the proofs are in
    Probability/. Each cell of each sample has a Poisson number of independent outcomes in [0, 1].
    Unbounded noise is not covered. [miss] bounds the chance that one sum strays. *)

(** The data have a law: total mass 1, linear and monotone. Each entry of each sample has the mean
    λ₁M_ij. Coins with the chances M_ij are such outcomes. *)
Theorem the_samples_have_a_law :
  forall n d lambda0 M, 0 < lambda0 ->
  (forall Outcome (outcome : nat -> nat -> law Outcome) value, noise_model n d M outcome value ->
     is_law (data_law n d lambda0 outcome) /\
     forall k i j, (k < sample_count n d)%nat -> (i < n)%nat -> (j < d)%nat ->
       data_law n d lambda0 outcome (fun data => samples value data k i j)
       = observed_fraction n d lambda0 * M i j) /\
  (forall pi eta, bi_isotonic n d M pi eta ->
    noise_model n d M (fun i j => coin (M i j)) zero_or_one).
Proof.
  split; [split; [eapply data_is_law; eauto | now apply expect_entry]|].
  intros pi eta biso; apply coins_are_noise, biso.
Qed.

(** With ℓ = log(2/δ), the mean of Y − λ₁M over fixed cells T is at most e√(2ℓλ₁/|T|) + 2ℓ/|T| in
    absolute value, with probability at least 1 − δ. Outcomes in [0, 1] have κ = 1. *)
Theorem lemma_G_1 :
  forall Outcome n d lambda0 M (outcome : nat -> nat -> law Outcome) value T delta,
  noise_model n d M outcome value -> 0 < lambda0 ->
  set_of_cells n d T -> T <> [] -> 0 < delta < 1 ->
  let lambda1 := observed_fraction n d lambda0 in let l := ln (2 / delta) in
  1 - delta <= chance (table_law n d lambda0 outcome) (fun table =>
    Rabs (excess lambda1 M (cell_means value table) T) / size T
    <= exp 1 * sqrt (2 * l * lambda1 / size T) + 2 * l / size T).
Proof. intros; now apply mean_within_paper_margin. Qed.

(** Let E and Q be fixed and large, and let Y⁽ᵃ⁾ and Y⁽ᵇ⁾ be two of the samples. For any ρ ≥ 1 and
    γ, ξ fails with a chance of at most |E||Q|(5 + √(λ₁|E|)/ρ)·[miss]. With the paper's constants
    that is at most |Q|δ/(12⌈log₂(n ∨ d)⌉d). *)
Theorem lemma_C_1 :
  forall Outcome n d lambda0 M (outcome : nat -> nat -> law Outcome) value C pi l E Q G a b,
  (1 <= n)%nat -> (1 <= d)%nat -> noise_model n d M outcome value ->
  fits_the_effort n d lambda0 C -> valid_level l -> property_1 n d M pi C l E Q G ->
  (a < b < sample_count n d)%nat ->
  let p := chance (data_law n d lambda0 outcome) (fun data =>
    xi C M (samples value data a) (samples value data b) E Q) in
  1 - size E * size Q * (5 + sqrt (lambda1 C * size E) / rho C) * miss C <= p /\
  forall delta, 0 < delta <= 1 -> paper_constants n d lambda0 delta C ->
    1 - size Q * delta / (12 * INR (most_rounds n d) * INR d) <= p.
Proof.
  intros * Hn Hd noise fits [_ Hh] (HE & HQ & _ & largeE & largeQ & _) Hab p.
  pose proof (xi_is_likely (table_concentrates fits noise) (constants_valid _ _ _ _ fits)
                [] _ _ _ _ E Q Hab Hh HE HQ largeE largeQ : _ <= p).
  split; [easy|]; intros delta Hdelta paper.
  pose proof (paper_bound_for_xi Hn Hd Hdelta paper E Q (subset_size _ _ HE)); lra.
Qed.

(** Let the partition be fixed, with large active sets. For any ρ ≥ 1 and γ, ξ_env fails with a
    chance of at most nd·[miss]. With the paper's constants that is at most δ/(12⌈log₂(n ∨ d)⌉√(n ∨
    d)). *)
Theorem lemma_C_5 :
  forall Outcome n d lambda0 M (outcome : nat -> nat -> law Outcome) value C pi l sets v,
  (1 <= n)%nat -> (1 <= d)%nat -> noise_model n d M outcome value ->
  fits_the_effort n d lambda0 C -> valid_level l -> property_2 n pi C l sets v ->
  let p := chance (table_law n d lambda0 outcome) (fun table =>
    xi_env C d M (cell_means value table) sets v) in
  1 - INR n * (INR d * miss C) <= p /\
  forall delta, 0 < delta <= 1 -> paper_constants n d lambda0 delta C ->
    1 - delta / (12 * INR (most_rounds n d) * sqrt (INR (Nat.max n d))) <= p.
Proof.
  intros * Hn Hd noise fits [_ Hh] (partition & large & _) p.
  pose proof (xi_env_is_likely (table_concentrates fits noise) (constants_valid _ _ _ _ fits)
                _ sets v Hh partition large : _ <= p).
  split; [easy|]; intros delta Hdelta paper.
  pose proof (paper_bound_for_xi_env Hn Hd Hdelta paper); lra.
Qed.

(** The chance of ξᵏ in Theorem B.5, where the sets and families depend on the earlier samples. With
    tuned constants and m levels it is at least 1 − kmδ/(2⌈log₂(n ∨ d)⌉). M need not be
    bi-isotonic. *)
Theorem good_events_are_likely :
  forall Outcome n d lambda0 delta M (outcome : nat -> nat -> law Outcome) value C ls k,
  noise_model n d M outcome value -> tuned n d lambda0 delta C -> Forall valid_level ls ->
  (k <= most_rounds n d)%nat ->
  1 - INR k * size ls * delta / (2 * INR (most_rounds n d))
  <= chance (data_law n d lambda0 outcome) (fun data =>
       good_rounds (row_run n d (samples value data) ls C) M k).
Proof.
  intros * noise [fits _ rare] levels Hk.
  exact (tuned_rounds_are_likely [] ls (table_concentrates fits noise)
           (constants_valid _ _ _ _ fits) (tolerances_are_valid ls levels) k delta Hk rare).
Qed.

(** ** The losses, for every ρ and γ that are tuned, and any outcomes in [0, 1] *)

(** With probability at least 1 − mδ/2, every order within the final sets has a row loss of at most
    (1502K + 8)ρ²(n ∨ d)/(λ₁h²) at each of the m levels. K is ⌈log₂(n ∨ d)⌉. *)
Theorem row_loss_is_likely_small :
  forall Outcome n d lambda0 delta M pi eta (outcome : nat -> nat -> law Outcome) value C ls,
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> noise_model n d M outcome value ->
  tuned n d lambda0 delta C -> Forall valid_level ls ->
  1 - size ls * delta / 2 <= chance (data_law n d lambda0 outcome) (fun data =>
    forall l pi', In l ls -> follows n (fst (sohlob (row_run n d (samples value data) ls C))) pi' ->
    row_loss n d M pi eta l pi' <= loss_bound n d C l).
Proof. intros * Hn Hd biso noise tuned; exact (rows_are_sorted Hn Hd biso noise tuned ls). Qed.

(** Sort the rows at the lower halves, and the columns at the upper halves, on the same samples.
    With probability at least 1 − mδ, the permutation loss at each level is at most 16 times that
    bound. *)
Theorem permutation_loss_is_likely_small :
  forall Outcome n d lambda0 delta M pi eta (outcome : nat -> nat -> law Outcome) value C
         ls lower upper,
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> noise_model n d M outcome value ->
  tuned n d lambda0 delta C -> 0 <= delta -> Forall valid_level ls ->
  lists_halves lower_half ls lower -> lists_halves upper_half ls upper ->
  1 - size ls * delta <= chance (data_law n d lambda0 outcome) (fun data =>
    forall l pi' eta', In l ls ->
    follows n (fst (sohlob (row_run n d (samples value data) lower C))) pi' ->
    follows d (fst (sohlob (column_run n d (samples value data) upper C))) eta' ->
    permutation_loss n d M pi eta l pi' eta' <= 16 * loss_bound n d C l).
Proof.
  intros * Hn Hd biso noise tuned; exact (orders_are_sorted Hn Hd biso noise tuned ls lower upper).
Qed.

(** ** The main theorems, from the coin flips to the extracted program

    [quick_sohlob] is the function that sohlob-proved runs, here on the exact rational means of the
    0/1 outcomes. [rate] is L³(n ∨ d)/(λ₀h²), with L = log(nd/δ). *)

(** With probability at least 1 − δ/2, every order within the final sets has a row loss of at most
    3.2·10⁷ times the rate. *)
Theorem theorem_A_2 :
  forall n d lambda0 delta M pi eta (C : constants Q) (l : level Q),
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> 0 < delta <= 1 ->
  admissible n d lambda0 delta (real_constants C) -> valid_level (real_level l) ->
  1 - delta / 2 <= chance (coin_flips n d lambda0 M) (fun data =>
    forall pi', follows n (fst (quick_sohlob (row_run n d (samples zero_or_one data) [l] C))) pi' ->
    row_loss n d M pi eta (real_level l) pi'
      <= 32000000 * rate n d lambda0 delta (Q2R (tolerance l))).
Proof. intros; now apply program_sorts_rows. Qed.

(** Sort the rows at (p − h/2, h/2) and the columns at (p + h/2, h/2). With probability at least
    1 − δ, the permutation loss is at most 5.12·10⁸ times the rate. Its expectation is at most δnd
    more, however the orders are chosen within the final sets, even the worst ones for the data. *)
Theorem theorem_3_2 :
  forall n d lambda0 delta M pi eta (C : constants Q) l (lower upper : list (level Q)),
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> 0 < delta <= 1 ->
  admissible n d lambda0 delta (real_constants C) -> valid_level l ->
  lists_halves lower_half [l] (map real_level lower) ->
  lists_halves upper_half [l] (map real_level upper) ->
  let outputs data pi' eta' :=
    follows n (fst (quick_sohlob (row_run n d (samples zero_or_one data) lower C))) pi' /\
    follows d (fst (quick_sohlob (column_run n d (samples zero_or_one data) upper C))) eta' in
  let loss := permutation_loss n d M pi eta l in
  let bound := 512000000 * rate n d lambda0 delta (tolerance l) in
  1 - delta <= chance (coin_flips n d lambda0 M) (fun data =>
    forall pi' eta', outputs data pi' eta' -> loss pi' eta' <= bound) /\
  forall pi' eta', (forall data, outputs data (pi' data) (eta' data)) ->
    coin_flips n d lambda0 M (fun data => loss (pi' data) (eta' data))
      <= bound + delta * (INR n * INR d).
Proof.
  intros * Hn Hd biso Hdelta admissible Hl Hlower Hupper; split.
  - exact (program_sorts_both_at Hn Hd biso Hdelta admissible Hl Hlower Hupper).
  - exact (program_sorts_both_on_average Hn Hd biso Hdelta admissible Hl Hlower Hupper).
Qed.

(** With δ = 1/(nd), that expectation is at most 4.1·10⁹·log³(nd)(n ∨ d)/(λ₀h²), and at most nd. *)
Theorem theorem_3_2_in_expectation :
  forall n d lambda0 M pi eta (C : constants Q) l (lower upper : list (level Q)) pi' eta',
  let nd := INR n * INR d in
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta ->
  admissible n d lambda0 (1 / nd) (real_constants C) -> valid_level l ->
  lists_halves lower_half [l] (map real_level lower) ->
  lists_halves upper_half [l] (map real_level upper) ->
  (forall data,
     follows n (fst (quick_sohlob (row_run n d (samples zero_or_one data) lower C))) (pi' data) /\
     follows d (fst (quick_sohlob (column_run n d (samples zero_or_one data) upper C)))
       (eta' data)) ->
  coin_flips n d lambda0 M (fun data => permutation_loss n d M pi eta l (pi' data) (eta' data))
  <= Rmin (4100000000 * (ln nd ^ 3 * INR (Nat.max n d) / (lambda0 * tolerance l ^ 2))) nd.
Proof.
  intros * Hn Hd biso admissible Hl Hlower Hupper chosen.
  pose proof admissible as ([[effort _ _ _] _ _] & limit & _); apply Rmin_glb.
  - eapply Rle_trans; [|apply (rate_at_one_cell Hn Hd (conj effort limit)), Hl].
    eapply theorem_3_2; eauto using one_cell_is_a_chance.
  - apply (expect_between _ (data_is_law (coins_are_noise n d M ltac:(apply biso)) effort) _ 0).
    intros; apply loss_between.
Qed.

(** With m levels and constants for δ/m, the same bound holds at all levels at once with probability
    at least 1 − δ. L is then log(ndm/δ). *)
Theorem corollary_3_3 :
  forall n d lambda0 delta M pi eta (C : constants Q) ls (lower upper : list (level Q)),
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> 0 < delta <= 1 ->
  admissible n d lambda0 (delta / size ls) (real_constants C) ->
  ls <> [] -> Forall valid_level ls ->
  lists_halves lower_half ls (map real_level lower) ->
  lists_halves upper_half ls (map real_level upper) ->
  1 - delta <= chance (coin_flips n d lambda0 M) (fun data =>
    forall l pi' eta', In l ls ->
    follows n (fst (quick_sohlob (row_run n d (samples zero_or_one data) lower C))) pi' ->
    follows d (fst (quick_sohlob (column_run n d (samples zero_or_one data) upper C))) eta' ->
    permutation_loss n d M pi eta l pi' eta'
      <= 512000000 * rate n d lambda0 (delta / size ls) (tolerance l)).
Proof.
  intros * Hn Hd biso Hdelta admissible some levels Hlower Hupper.
  destruct (share_of_delta ls delta some Hdelta) as [share whole]; rewrite <- whole at 1.
  exact (program_sorts_both Hn Hd biso share admissible levels Hlower Hupper).
Qed.

(** The bounds of Theorem A.2, of Corollary 3.3 and of Theorem 3.2, which is its case m = 1, hold
    for any outcomes in [0, 1], with Algorithm 1 over the reals. So does the bound on the
    expectation. *)
Theorem main_theorems_for_any_outcomes :
  forall Outcome n d lambda0 delta M pi eta (outcome : nat -> nat -> law Outcome) value C,
  (1 <= n)%nat -> (1 <= d)%nat -> bi_isotonic n d M pi eta -> noise_model n d M outcome value ->
  0 < delta <= 1 -> admissible n d lambda0 delta C ->
  let draw := data_law n d lambda0 outcome in
  let row_output data ls := follows n (fst (sohlob (row_run n d (samples value data) ls C))) in
  let column_output data ls :=
    follows d (fst (sohlob (column_run n d (samples value data) ls C))) in
  let r l := rate n d lambda0 delta (tolerance l) in
  (forall l, valid_level l ->
     1 - delta / 2 <= chance draw (fun data => forall pi',
       row_output data [l] pi' -> row_loss n d M pi eta l pi' <= 32000000 * r l)) /\
  (forall ls lower upper,
     Forall valid_level ls ->
     lists_halves lower_half ls lower -> lists_halves upper_half ls upper ->
     1 - size ls * delta <= chance draw (fun data => forall l pi' eta',
       In l ls -> row_output data lower pi' -> column_output data upper eta' ->
       permutation_loss n d M pi eta l pi' eta' <= 512000000 * r l)) /\
  (forall l lower upper pi' eta',
     valid_level l -> lists_halves lower_half [l] lower -> lists_halves upper_half [l] upper ->
     (forall data, row_output data lower (pi' data) /\ column_output data upper (eta' data)) ->
     draw (fun data => permutation_loss n d M pi eta l (pi' data) (eta' data))
     <= 512000000 * r l + delta * (INR n * INR d)).
Proof.
  repeat split; [now apply rows_at_the_rate | now apply orders_at_the_rate |].
  now apply orders_on_average.
Qed.

(** ** The premises can be met *)

(** The paper's constants, any within 1% of them, and the proved constants are tuned, at every
    effort. For λ₀ ≤ log(nd) they are admissible, whether taken at δ or at the δ/2 of the
    estimator. *)
Theorem both_kinds_of_constants_serve :
  forall n d lambda0 delta C, (1 <= n)%nat -> (1 <= d)%nat -> 0 < delta <= 1 ->
  let taken_at delta :=
    paper_constants n d lambda0 delta C \/ proved_constants n d lambda0 delta C in
  (taken_at delta -> tuned n d lambda0 delta C) /\
  (taken_at delta \/ taken_at (delta / 2) -> lambda0 <= ln (INR n * INR d) ->
    admissible n d lambda0 delta C).
Proof.
  split; [intros []; auto using paper_constants_are_tuned, proved_constants_are_tuned|].
  intros [[taken|taken]|[taken|taken]] ?;
    (apply paper_constants_are_admissible with (6 := taken)
     || apply proved_constants_are_admissible with (6 := taken)); easy || lra.
Qed.

(** At every size, the paper's exact values are of the first kind, and some rationals are of the
    second. The halves of rational levels are rational. *)
Theorem constants_and_halves_exist :
  forall n d lambda0 delta (ls : list (level Q)),
  (1 <= n)%nat -> (1 <= d)%nat -> 0 < lambda0 -> 0 < delta <= 1 ->
  let lambda1 := observed_fraction n d lambda0 in
  paper_constants n d lambda0 delta
    (Constants (paper_rho n d delta) (paper_gamma n d delta lambda1) lambda1) /\
  (exists C, proved_constants n d lambda0 delta (real_constants C)) /\
  (exists lower, lists_halves lower_half (map real_level ls) (map real_level lower)) /\
  (exists upper, lists_halves upper_half (map real_level ls) (map real_level upper)).
Proof.
  split; [now apply exact_paper_constants | split; [now apply rational_proved_constants_exist|]].
  split; apply halves_can_be_listed, rational_halves.
Qed.

(** With 1,500 rows and columns, λ₀ = log(nd) and δ = 0.05, the value ρ = 5.79 is admissible, and
    all rows and all columns are large for h = ½. So Algorithm 1 scans its first set. *)
Theorem first_split_by_1500_rows :
  let C := real_constants (Constants 5.79%Q 375%Q 0.3580375576%Q) in
  admissible 1500 1500 (ln (1500 * 1500)) 0.05 C /\ large C (1 / 2) (range 1500) = true.
Proof. exact (conj admissible_for_1500 large_for_1500). Qed.
