(** What a round of Algorithm 1 does, on every event. *)

From SoHLoB Require Export Trisection Envelopes Ranks.

Section Rounds.
  Context {X : input R}.
  Local Notation n := (height X).
  Local Notation C := (tuning X).

  Definition part_of k t := part_at (parts_after X k) t.
  Definition children_at k t := children X k (parts_after X k) (graph_after X (S k)) t.

  Lemma parts_step k : parts_after X (S k) = flat_map (children_at k) (positions (parts_after X k)).
  Proof. reflexivity. Qed.

  Lemma sets_by_position k : sets_after X k = map (E_at X k) (positions (parts_after X k)).
  Proof.
    unfold sets_after; now rewrite <- (map_nth_positions _ (Part [] Retired)), map_map at 1.
  Qed.

  Lemma sets_step k :
    sets_after X (S k) = flat_map (fun t => map rows (children_at k t))
      (positions (parts_after X k)).
  Proof. unfold sets_after; now rewrite parts_step, !flat_map_concat_map, concat_map, map_map. Qed.

  Lemma set_at k t : nth t (sets_after X k) [] = E_at X k t.
  Proof. apply (map_nth rows _ (Part [] Retired)). Qed.

  Lemma flag_at k t l :
    nth t (v_at X k l) false = is_active (part_of k t) && large C (tolerance l) (E_at X k t).
  Proof.
    apply (map_nth (fun E => is_active E && large C (tolerance l) (rows E)) _ (Part [] Retired)).
  Qed.

  Lemma active_position k t : is_active (part_of k t) = true -> t < length (parts_after X k).
  Proof.
    intros H; apply Nat.nle_gt; intros ?; unfold part_of, part_at in H;
      now rewrite nth_overflow in H.
  Qed.

  Lemma active_is_not_undecided A : is_active A = true -> is_undecided A = false.
  Proof. now destruct A as [? []]. Qed.

  Lemma scanned_at_true k t l :
    scanned_at X k t l = true <->
    nth t (v_at X k l) false = true /\ large C (tolerance l) (Q_at X k t l) = true.
  Proof. apply andb_true_iff. Qed.

  Lemma scanned_is_active k t l : scanned_at X k t l = true -> is_active (part_of k t) = true.
  Proof. intros [H _]%scanned_at_true; rewrite flag_at in H; now apply andb_true_iff in H. Qed.

  Lemma in_trisected k t :
    In t (trisected X k) <-> exists l, In l (levels X) /\ scanned_at X k t l = true.
  Proof.
    unfold trisected, is_scanned; rewrite filter_In, existsb_exists; split; [easy|].
    intros (l & ? & ?); split; [apply in_range|]; eauto using active_position, scanned_is_active.
  Qed.

  Lemma trisected_is_active k t : In t (trisected X k) -> is_active (part_of k t) = true.
  Proof. now intros (l & _ & ?%scanned_is_active)%in_trisected. Qed.

  Lemma children_cases k t :
    In t (trisected X k) /\
      children_at k t = [new_part X (O_at X k t); Part (P_at X k t) Undecided;
        new_part X (I_at X k t)]
    \/ ~ In t (trisected X k) /\ children_at k t = [retire (part_of k t)].
  Proof.
    rewrite in_trisected, <- existsb_exists; unfold children_at, children.
    change (existsb _ (levels X)) with (is_scanned X k (parts_after X k) t).
    destruct (is_scanned _ _ _ _); auto.
  Qed.

  Lemma retire_spec A :
    rows (retire A) = rows A /\ is_active (retire A) = false /\
      is_undecided (retire A) = is_undecided A.
  Proof. now destruct A as [? []]. Qed.

  Lemma new_part_is_not_undecided E : is_undecided (new_part X E) = false.
  Proof. unfold new_part; now destruct (large _ _ _). Qed.

  Lemma child_is_part k t A :
    t < length (parts_after X k) -> In A (children_at k t) -> In A (parts_after X (S k)).
  Proof. intros ?%in_range ?; rewrite parts_step; apply in_flat_map; eauto. Qed.

  Lemma part_is_child k A :
    In A (parts_after X (S k)) ->
    exists t, In (part_of k t) (parts_after X k) /\ In A (children_at k t).
  Proof.
    rewrite parts_step; intros (t & ?%in_range & ?)%in_flat_map; exists t; split;
      [now apply nth_In | easy].
  Qed.

  Lemma part_has_position k A :
    In A (parts_after X k) -> exists t, t < length (parts_after X k) /\ part_of k t = A.
  Proof. apply In_nth. Qed.

  Lemma trisection_parts k t :
    In t (trisected X k) ->
    incl [new_part X (O_at X k t); Part (P_at X k t) Undecided; new_part X (I_at X k t)]
         (parts_after X (S k)).
  Proof.
    intros Ht A; destruct (children_cases k t) as [[_ <-]|[]]; [|easy].
    now apply child_is_part, active_position, trisected_is_active.
  Qed.

  (** * The sets stay a partition *)

  Lemma children_partition k t : is_partition (E_at X k t) (map rows (children_at k t)).
  Proof.
    destruct (children_cases k t) as [[_ ->]|[_ ->]]; [apply trisection_is_partition|].
    unfold is_partition; cbn; now rewrite app_nil_r, (proj1 (retire_spec _)).
  Qed.

  Lemma child_in_parent k t A : In A (children_at k t) -> incl (rows A) (E_at X k t).
  Proof.
    intros ? i ?; rewrite <- (children_partition k t); apply in_concat; eauto using in_map.
  Qed.

  Lemma sets_are_partition k : is_partition (range n) (sets_after X k).
  Proof.
    unfold is_partition; induction k as [|k <-]; [cbn; now rewrite app_nil_r|].
    rewrite sets_step, sets_by_position; induction (positions _) as [|t ts IH]; [easy|].
    cbn; rewrite concat_app; apply Permutation_app; [apply children_partition | easy].
  Qed.

  Lemma sets_NoDup k : NoDup (concat (sets_after X k)).
  Proof. rewrite (sets_are_partition k); apply range_NoDup. Qed.

  Lemma part_subset k A : In A (parts_after X k) -> subset_of_range n (rows A).
  Proof.
    intros HA%(in_map rows); fold (sets_after X k) in HA; split.
    - pose proof (sets_NoDup k) as H; apply in_split in HA as (a & b & split);
        rewrite split, concat_app in H.
      now apply NoDup_app_parts in H as [_ []%NoDup_app_parts].
    - intros i ?; rewrite <- (sets_are_partition k); apply in_concat; eauto.
  Qed.

  Lemma E_subset k t : subset_of_range n (E_at X k t).
  Proof.
    unfold E_at, part_at; destruct (nth_in_or_default t (parts_after X k) (Part [] Retired))
      as [| ->].
    - now apply (part_subset k).
    - split; [constructor | easy].
  Qed.

  Lemma Q_subset k t l : subset_of_range (width X) (Q_at X k t l).
  Proof. apply envelope_subset. Qed.

  Lemma one_part_for_a_row k A B i :
    In A (parts_after X k) -> In B (parts_after X k) -> In i (rows A) -> In i (rows B) -> A = B.
  Proof.
    generalize (sets_NoDup k); unfold sets_after; induction (parts_after X k) as [|D parts IH];
      [easy|].
    cbn; intros H [->|HA] [->|HB] ? ?; [easy | | | apply IH; auto; now apply NoDup_app_parts in H];
      destruct (NoDup_app_disjoint _ _ i H); auto; apply in_concat; eauto using in_map.
  Qed.

  Lemma sizes_add_up k : sum (fun A => size (rows A)) (parts_after X k) = INR n.
  Proof.
    rewrite <- (sum_map (fun E => size E) rows), <- size_concat; fold (sets_after X k).
    now rewrite (Permutation_length (sets_are_partition k)), range_length.
  Qed.

  (** * The edges *)

  Definition level_adds k t l i i' : Prop :=
    In i (E_at X k t) /\ In i' (E_at X k t) /\
    exists Q', In Q' (family_at X k t l) /\ leads C (sample X (3 * k + 2)) Q' i i'.

  Lemma scan_level_edge k t i i' G l :
    scan_level X k (parts_after X k) t G l i i' = true <-> G i i' = true \/ level_adds k t l i i'.
  Proof.
    unfold scan_level, level_adds, family_at, scanned_at; destruct (scans _ _ _ _ _);
      [apply scan_edge|].
    split; [auto | now intros [|(_ & _ & ? & [] & _)]].
  Qed.

  Lemma graph_step k i i' :
    graph_after X (S k) i i' = true <->
    graph_after X k i i' = true \/
    exists t, In t (positions (parts_after X k)) /\ exists l, In l (levels X) /\
      level_adds k t l i i'.
  Proof. apply fold_edge; intros G t; apply fold_edge, scan_level_edge. Qed.

  Lemma graph_grows k k' i i' :
    k <= k' -> graph_after X k i i' = true -> graph_after X k' i i' = true.
  Proof. induction 1; [easy | intros; apply graph_step; auto]. Qed.

  (** G is never cleared, so a later subset of E still has the edges of E's scans. *)
  Lemma inherited_leads k k' t l E :
    In l (levels X) -> In t (trisected X k) -> k <= k' -> incl E (E_at X k t) ->
    has_leads C (sample X (3 * k + 2)) (family_at X k t l) E (graph_after X (S k')).
  Proof.
    intros ? [? _]%filter_In ? ? Q' i i' ? ? ? ?; apply (graph_grows (S k));
      [lia | apply graph_step; right].
    exists t; split; [easy|]; exists l; repeat split; eauto.
  Qed.

  (** * Lemma B.7 *)

  Lemma follows_earlier k k' pi' :
    k <= k' -> follows n (sets_after X k') pi' -> follows n (sets_after X k) pi'.
  Proof.
    induction 1 as [|k' _ IH]; [easy|]; intros [? H]%follows_placed; apply IH, follows_placed.
    rewrite sets_step in H; rewrite sets_by_position; split; [easy|].
    revert H; apply placed_coarser, children_partition.
  Qed.

  Lemma trisection_is_followed k t pi' :
    follows n (sets_after X (S k)) pi' -> In t (trisected X k) ->
    all_before pi' (O_at X k t) (P_at X k t ++ I_at X k t) /\
    all_before pi' (O_at X k t ++ P_at X k t) (I_at X k t).
  Proof.
    intros [_ H]%follows_placed Ht; rewrite sets_step in H.
    apply placed_piece with (t := t) in H as [start H]; [|now apply filter_In in Ht].
    destruct (children_cases k t) as [[_ three]|[]]; [rewrite three in H | easy].
    destruct H as (HO & HP & HI & _); cbn [rows new_part] in *; split.
    - intros i i' ?%HO [?%HP|?%HI]%in_app_or; lia.
    - intros i i' [?%HO|?%HP]%in_app_or ?%HI; lia.
  Qed.
End Rounds.

Arguments part_of : clear implicits.
Arguments children_at : clear implicits.
