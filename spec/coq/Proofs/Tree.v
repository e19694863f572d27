(** The sorting tree on the good events: Properties 1 and 2, Theorem B.5 and Corollary B.6. *)

From SoHLoB Require Export Rounds Exchange Ordered.

Section Tree.
  Context {X : input R} {M : matrix R} {pi eta : ranks}.
  Context (valid : valid_input X) (biso : bi_isotonic (height X) (width X) M pi eta).
  Local Notation n := (height X).
  Local Notation d := (width X).
  Local Notation C := (tuning X).
  Local Notation good := (good_rounds X M).

  Lemma constants_are_valid : valid_constants C.
  Proof. apply valid. Qed.

  Lemma level_is_valid l : In l (levels X) -> valid_level l.
  Proof. apply Forall_forall, valid. Qed.

  Lemma good_earlier k k' : good k' -> k <= k' -> good k.
  Proof. intros H ? ? ?; apply H; lia. Qed.

  Lemma good_previous k : good (S k) -> good k.
  Proof. intros H; apply (good_earlier _ _ H); lia. Qed.

  (** * Every edge is true *)

  Lemma no_false_lead_at k t l :
    good (S k) -> In l (levels X) ->
    no_false_lead pi C (sample X (3 * k + 2)) (family_at X k t l) (E_at X k t).
  Proof.
    intros H Hl; unfold family_at; destruct (scanned_at X k t l) eqn:?; [|now intros ? ? ? []].
    apply (xi_has_no_false_lead biso constants_are_valid (E_subset k t) (Q_subset k t l)).
    now apply (H k (le_n _) l Hl).
  Qed.

  Lemma added_edge_is_true k t l i i' :
    good (S k) -> In l (levels X) -> level_adds (X := X) k t l i i' -> pi i < pi i'.
  Proof.
    intros H Hl (? & ? & Q' & ? & lead); apply Nat.nle_gt.
    intros ?%(no_false_lead_at k t l H Hl Q'); auto; unfold leads in lead; lra.
  Qed.

  Lemma edges_are_true k : good k -> forall i i', graph_after X k i i' = true -> pi i < pi i'.
  Proof.
    induction k as [|k IH]; [easy|]; intros H i i' [|(t & _ & l & ? & ?)]%graph_step;
      eauto using good_previous, added_edge_is_true.
  Qed.

  Lemma true_graph k E : good k -> true_within pi E (graph_after X k).
  Proof. intros H i i' _ _; now apply edges_are_true. Qed.

  (** * The sets other than the P are in their true order *)

  Definition in_order (A B : part) : Prop :=
    is_undecided A = false -> is_undecided B = false -> all_before pi (rows A) (rows B).

  Lemma parent_is_not_undecided k t A :
    In A (children_at X k t) -> is_undecided A = false -> is_undecided (part_of X k t) = false.
  Proof.
    destruct (children_cases (X := X) k t) as [[? _]|[_ ->]].
    - intros; now apply active_is_not_undecided, trisected_is_active.
    - intros [<-|[]] <-; symmetry; apply retire_spec.
  Qed.

  Lemma parts_in_order k : good k -> ForallOrdPairs in_order (parts_after X k).
  Proof.
    induction k as [|k IH]; intros H; [repeat constructor|]; rewrite parts_step;
      apply ordered_flat_map.
    - intros t; destruct (children_cases (X := X) k t) as [[_ ->]|[_ ->]]; repeat constructor;
        try easy.
      intros _ _; apply (O_before_I (true_graph _ _ H)).
    - intros t t' A B ? HA HB ? ? i i' ?%(child_in_parent _ _ _ HA) ?%(child_in_parent _ _ _ HB).
      apply (ordered_nth _ _ (Part [] Retired) (IH (good_previous k H)) t t'); auto;
        eapply parent_is_not_undecided; eauto.
  Qed.

  Lemma active_in_order k s s' :
    good k -> s < s' -> is_active (part_of X k s) = true -> is_active (part_of X k s') = true ->
    all_before pi (E_at X k s) (E_at X k s').
  Proof.
    intros H ? ? ?; apply (ordered_nth _ _ _ (parts_in_order k H));
      auto using active_is_not_undecided, active_position.
  Qed.

  Lemma property_2_at k l : good k -> property_2 n pi C l (sets_after X k) (v_at X k l).
  Proof.
    intros H; repeat split; [apply sets_are_partition | intros s | intros s s' ?];
      rewrite !flag_at, !set_at; intros [? ?]%andb_true_iff; [easy|]; intros [? _]%andb_true_iff.
    now apply active_in_order.
  Qed.

  (** * Each round halves the active sets *)

  Lemma halves k t :
    good (S k) -> length (E_at X k t) * 2 ^ k <= n ->
    length (O_at X k t) * 2 ^ S k <= n /\ length (I_at X k t) * 2 ^ S k <= n.
  Proof.
    intros H%(true_graph _ (E_at X k t)) ?; cbn [Nat.pow]; unfold O_at, I_at.
    pose proof (O_is_at_most_half H); pose proof (I_is_at_most_half H); split; nia.
  Qed.

  Lemma active_sets_shrink k :
    good k -> forall A, In A (parts_after X k) -> is_active A = true ->
    length (rows A) * 2 ^ k <= n.
  Proof.
    induction k as [|k IH]; intros H A; [intros [<-|[]] _; cbn; rewrite range_length; lia|].
    intros (t & ? & HA)%part_is_child;
      destruct (children_cases (X := X) k t) as [[? three]|[_ one]].
    - destruct (halves k t H);
        [apply (IH (good_previous k H) (part_of X k t)); auto using trisected_is_active|].
      rewrite three in HA; now destruct HA as [<-|[<-|[<-|[]]]].
    - rewrite one in HA; destruct HA as [<-|[]], (retire_spec (part_of X k t)) as (_ & -> & _);
        easy.
  Qed.

  Lemma trisection_shrinks k t :
    good (S k) -> In t (trisected X k) ->
    Nat.max (length (O_at X k t)) (length (I_at X k t)) * 2 ^ S k <= n.
  Proof.
    intros H ?%trisected_is_active; rewrite <- Nat.mul_max_distr_r;
      apply Nat.max_lub_iff, (halves k t H).
    apply (active_sets_shrink k (good_previous k H) (part_of X k t)); [|easy].
    now apply nth_In, active_position.
  Qed.

  Lemma last_active_sets_are_single A :
    good (round_limit X) -> In A (parts_after X (round_limit X)) -> is_active A = true ->
    length (rows A) <= 1.
  Proof.
    intros H HA ?%(active_sets_shrink _ H A HA); destruct valid as [? _].
    assert (n <= 2 ^ round_limit X) by now apply Nat.log2_up_le_pow2. nia.
  Qed.

  (** * Envelopes and scans *)

  Section Level.
    Context {k : nat} {l : level R} (H : good (S k)) (Hl : In l (levels X)).
    Local Open Scope R_scope.

    Lemma neighbours_are_close s s' j :
      s <> s' -> nth s (v_at X k l) false = true -> nth s' (v_at X k l) false = true ->
      (j < d)%nat ->
      column_is_close C M (sample X (3 * k)) (nth s (sets_after X k) []) j.
    Proof.
      intros ? Hs Hs' ?; apply (H k (le_n _) l Hl); auto.
      destruct k; [apply flag_in_range in Hs, Hs'; cbn in Hs, Hs'|]; lia.
    Qed.

    Lemma cover_at t :
      nth t (v_at X k l) false = true -> incl (relevant d M l (E_at X k t)) (Q_at X k t l).
    Proof.
      rewrite <- set_at; apply (envelope_covers _ biso constants_are_valid
        (property_2_at k l (good_previous k H)) neighbours_are_close).
    Qed.

    Lemma total_at : sum (fun t => size (Q_at X k t l)) (flagged (v_at X k l)) <= 2 * INR d.
    Proof.
      apply (envelopes_total _ biso constants_are_valid (level_is_valid l Hl)
        (property_2_at k l (good_previous k H)) neighbours_are_close).
    Qed.

    Lemma property_1_at t :
      scanned_at X k t l = true ->
      property_1 n d M pi C l (E_at X k t) (Q_at X k t l) (graph_after X (S k)).
    Proof.
      intros [flag ?]%scanned_at_true; pose proof (cover_at t flag); rewrite flag_at in flag.
      apply andb_true_iff in flag as []; unfold property_1;
        auto 7 using E_subset, Q_subset, true_graph.
    Qed.

    Lemma scanned_loss t :
      gamma_is_small C l -> scanned_at X k t l = true ->
      exchange_loss M l (extension_at X k t l) (range d)
      <= unit_of C l * (605 * size (E_at X k t) + 72 * size (Q_at X k t l)).
    Proof.
      intros small Ht; unfold extension_at, family_at; rewrite Ht.
      apply (extension_loss biso constants_are_valid); auto using E_subset, Q_subset.
      - apply (level_is_valid l Hl).
      - now apply (H k (le_n _) l Hl).
      - apply (property_1_at t Ht).
    Qed.

    (** Why level l may leave a set alone *)
    Definition too_small (E : set) : Prop :=
      size E <= 4 * unit_of C l \/ size (relevant d M l E) <= 4 * unit_of C l.

    Lemma not_large E : large C (tolerance l) E = false -> size E <= 4 * unit_of C l.
    Proof.
      rewrite <- not_true_iff_false, large_in_units;
        [lra | apply valid | apply (level_is_valid l Hl)].
    Qed.

    Lemma unscanned_is_too_small t :
      is_active (part_of X k t) = true -> scanned_at X k t l = false -> too_small (E_at X k t).
    Proof.
      intros active unscanned; pose proof (cover_at t) as cover;
        pose proof (flag_at (X := X) k t l) as flag.
      rewrite active in flag; destruct (large C (tolerance l) (E_at X k t)) eqn:HE;
        [right | left; now apply not_large].
      apply Rle_trans with (size (Q_at X k t l)).
      - apply size_incl; [apply NoDup_filter, range_NoDup | auto].
      - apply not_large, not_true_iff_false; intros ?.
        now rewrite (proj2 (scanned_at_true k t l)) in unscanned.
    Qed.

    Lemma too_small_product E :
      too_small E -> size E * size (relevant d M l E)
        <= 4 * unit_of C l * Rmax (size E) (size (relevant d M l E)).
    Proof.
      unfold too_small; generalize (pos_INR (length E)) (pos_INR (length (relevant d M l E))).
      generalize (size E) (size (relevant d M l E)); intros a b ? ?.
      pose proof (Rmax_l a b); pose proof (Rmax_r a b); intros []; nra.
    Qed.

    Lemma unscanned_loss t :
      In t (trisected X k) -> scanned_at X k t l = false ->
      exchange_loss M l (extension_at X k t l) (range d)
      <= 2 * unit_of C l * Rmax (size (E_at X k t)) (size (relevant d M l (E_at X k t))).
    Proof.
      intros active%trisected_is_active ?%(unscanned_is_too_small t active)%too_small_product.
      eapply Rle_trans; [apply exchange_loss_by_size with (E := E_at X k t) | lra].
      - apply (level_is_valid l Hl).
      - apply NoDup_filter, E_subset.
      - apply incl_filter.
    Qed.
  End Level.

  (** * The sets that are left alone *)

  Lemma tolerance_below_h_max l : In l (levels X) -> (tolerance l <= h_max X)%R.
  Proof.
    unfold h_max; induction (levels X) as [|a ls IH]; [easy|]; cbn [fold_right less reals] in *.
    unfold Rltb at 1; destruct (Rlt_dec _ _); intros [->|?%IH]; lra.
  Qed.

  Lemma retired_new_part l E :
    In l (levels X) -> status_of (new_part X E) = Retired -> too_small (l := l) E.
  Proof.
    intros Hl; cbn [status_of new_part]; destruct (large C (h_max X) E) eqn:small; [easy|]; left;
      apply (not_large Hl).
    rewrite <- not_true_iff_false, large_true in *; contradict small; eapply Rle_lt_trans;
      [|exact small].
    pose proof (tolerance_below_h_max l Hl); destruct (level_is_valid l Hl) as (_ & ? & _).
    apply Rmult_le_compat_l, Rinv_le_contravar; nra.
  Qed.

  Lemma retired_is_too_small l k :
    In l (levels X) -> good k ->
    forall A, In A (parts_after X k) -> status_of A = Retired -> too_small (l := l) (rows A).
  Proof.
    intros Hl; induction k as [|k IH]; intros H A; [intros [<-|[]]; now apply retired_new_part|].
    intros (t & ? & HA)%part_is_child; revert HA.
    destruct (children_cases (X := X) k t) as [[_ ->]|[untouched ->]].
    - intros [<-|[<-|[<-|[]]]]; try easy; now apply retired_new_part.
    - intros [<-|[]]; unfold retire; destruct (is_active _) eqn:active; [|auto using good_previous].
      intros _; apply (unscanned_is_too_small H Hl t active), not_true_iff_false.
      contradict untouched; apply in_trisected; eauto.
  Qed.

  (** No column is relevant for two of the sets that are in their true order. *)
  Lemma relevant_total k l :
    good k -> In l (levels X) ->
    (sum (fun A => indicator (negb (is_undecided A)) * size (relevant d M l (rows A)))
      (parts_after X k)
     <= INR d)%R.
  Proof.
    intros H (_ & ? & _)%level_is_valid; rewrite <- (Rmult_1_l (INR d)); change 1%R with (INR 1).
    set (test A j := negb (is_undecided A) && member j (relevant d M l (rows A))).
    eapply Rle_trans; [|apply (total_size test)].
    - apply sum_le; intros A _; unfold test; destruct (is_undecided A); cbn [negb andb indicator].
      + rewrite Rmult_0_l; apply pos_INR.
      + rewrite Rmult_1_l; apply size_incl; [apply NoDup_filter, range_NoDup|].
        intros j Hj; apply filter_In; split; [now apply filter_In in Hj | now apply member_true].
    - intros j Hj; apply (count_exclusive _ _ _ (parts_in_order k H)).
      intros A B HA%part_subset HB%part_subset before
        [?%negb_true_iff (_ & _ & a & ? & ?%low_true)%member_true%in_relevant]%andb_true_iff
        [?%negb_true_iff (_ & (b & ? & ?%high_true) & _)%member_true%in_relevant]%andb_true_iff.
      enough (M b j <= M a j)%R by lra; apply biso; eauto using subset_of_range_lt.
      now apply Nat.lt_le_incl, before.
  Qed.
End Tree.
