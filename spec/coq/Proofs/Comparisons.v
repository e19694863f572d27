(** What the algorithms' tests mean over the reals, and which edges a scan adds. *)

From SoHLoB Require Export Sums.
Local Open Scope R_scope.

Lemma high_true l x : high l x = true <-> threshold l + tolerance l <= x.
Proof. apply Rleb_true. Qed.
Lemma low_true l x : low l x = true <-> x <= threshold l - tolerance l.
Proof. apply Rleb_true. Qed.

Lemma in_relevant d M l E j :
  In j (relevant d M l E) <->
  (j < d)%nat /\ (exists i, In i E /\ high l (M i j) = true)
              /\ (exists i, In i E /\ low l (M i j) = true).
Proof. unfold relevant; now rewrite filter_In, in_range, andb_true_iff, !existsb_exists. Qed.

Lemma le_ceil_root x : sqrt x <= INR (ceil_root x).
Proof.
  cbn; unfold ceil, floor; destruct (base_Int_part (- sqrt x)) as [H _].
  rewrite INR_IZR_INZ; apply Rle_trans with (IZR (- Int_part (- sqrt x))).
  - rewrite opp_IZR; lra.
  - apply IZR_le; lia.
Qed.

Lemma fold_edge {A} (step : graph -> A -> graph) (adds : A -> Prop) i i' :
  (forall G x, step G x i i' = true <-> G i i' = true \/ adds x) ->
  forall l G, fold_left step l G i i' = true <-> G i i' = true \/ exists x, In x l /\ adds x.
Proof.
  intros H; induction l as [|a l IH]; intros G; cbn; [firstorder|].
  rewrite IH, H; clear; firstorder (subst; auto).
Qed.

Section Tests.
  Variable C : constants R.

  Lemma exceeds_true x c E : exceeds C x c E = true <-> INR c * dev C E < x.
  Proof. unfold exceeds, dev; cbn [above_root mul of_nat reals]; rewrite Rltb_true; lra. Qed.

  Lemma exceeds_false x c E : exceeds C x c E = false <-> x <= INR c * dev C E.
  Proof. rewrite <- not_true_iff_false, exceeds_true; lra. Qed.

  Lemma usable_true Q' : usable C Q' = true <-> (0 < length Q')%nat /\ gamma C <= size Q'.
  Proof.
    unfold usable; cbn [less of_nat reals].
    now rewrite andb_true_iff, Nat.ltb_lt, negb_true_iff, Rltb_false.
  Qed.

  Lemma large_true h E : large C h E = true <-> 4 * (rho C * rho C) / (h * h) < lambda1 C * size E.
  Proof. unfold large; cbn [less mul div of_nat reals]; rewrite Rltb_true; cbn [INR]; lra. Qed.

  Lemma in_alike_set y E Q j j' :
    In j' (alike_set C y E Q j) <-> In j' Q /\ - (2 * dev C E) <= y j' - y j <= 2 * dev C E.
  Proof.
    unfold alike_set; rewrite filter_In, andb_true_iff, !negb_true_iff, !exceeds_false.
    cbn; intuition lra.
  Qed.

  Lemma in_right_set y E Q j c j' :
    In j' (right_set C y E Q j c) <-> In j' Q /\ 2 * dev C E < y j - y j' <= INR c * (2 * dev C E).
  Proof.
    unfold right_set, in_window.
    rewrite filter_In, andb_true_iff, negb_true_iff, exceeds_true, exceeds_false, mult_INR.
    cbn; intuition lra.
  Qed.

  Lemma alike_set_scanned Ya E Q j :
    In j Q -> In (alike_set C (column_sum Ya E) E Q j) (scanned_sets C Ya E Q).
  Proof. intros; right; apply in_flat_map; exists j; cbn; auto. Qed.

  Lemma right_set_scanned Ya E Q j c :
    In j Q -> (2 <= c <= c_max C E)%nat ->
    In (right_set C (column_sum Ya E) E Q j c) (scanned_sets C Ya E Q).
  Proof.
    intros; right; apply in_flat_map; exists j; split; [easy | right].
    apply in_flat_map; exists c; split; [apply in_seq; lia | cbn; auto].
  Qed.

  Lemma scanned_set_is_part Ya E Q Q' :
    In Q' (scanned_sets C Ya E Q) -> Q' = Q \/ exists test, Q' = filter test Q.
  Proof.
    intros [<-|(j & _ & [<-|(c & _ & [<-|[<-|[]]])%in_flat_map])%in_flat_map];
      [now left | right; eexists; reflexivity ..].
  Qed.

  Lemma family_subset d Ya E Q Q' :
    subset_of_range d Q -> In Q' (family C Ya E Q) -> subset_of_range d Q'.
  Proof.
    intros ? [[->|[? ->]]%scanned_set_is_part _]%filter_In; auto using subset_of_range_filter.
  Qed.

  (** Row i leads row i′ on Q′ by more than the margin. *)
  Definition leads (Yb : matrix R) (Q' : set) (i i' : nat) : Prop :=
    2 * dev C Q' < row_sum Yb Q' i - row_sum Yb Q' i'.

  Lemma update_graph_edge G E Q' Yb i i' :
    update_graph C G E Q' Yb i i' = true <->
    G i i' = true \/ usable C Q' = true /\ In i E /\ In i' E /\ leads Yb Q' i i'.
  Proof.
    unfold update_graph, leads; destruct (usable C Q'); [|intuition discriminate].
    rewrite orb_true_iff, !andb_true_iff, !member_true, exceeds_true; cbn; intuition lra.
  Qed.

  Lemma scan_edge Ya Yb E Q G i i' :
    scan_and_update C Ya Yb E Q G i i' = true <->
    G i i' = true \/ In i E /\ In i' E /\ exists Q', In Q' (family C Ya E Q) /\ leads Yb Q' i i'.
  Proof.
    unfold scan_and_update, family; setoid_rewrite filter_In.
    rewrite fold_edge by (intros; apply update_graph_edge); apply or_iff_compat_l; split.
    - intros (Q' & ? & ? & ? & ? & ?); eauto 6.
    - intros (? & ? & Q' & [] & ?); eauto 6.
  Qed.

  Hypothesis valid : valid_constants C.

  Lemma dev_nonneg E : 0 <= dev C E.
  Proof. destruct valid; apply Rmult_le_pos; [lra | apply sqrt_pos]. Qed.

  Lemma dev_squared E : dev C E ^ 2 = rho C ^ 2 * lambda1 C * size E.
  Proof.
    destruct valid as (_ & _ & ?); pose proof (pos_INR (length E)).
    unfold dev; rewrite Rpow_mult_distr, pow2_sqrt by nra; ring.
  Qed.

  (** The widest window covers every gap that ξ allows. *)
  Lemma c_max_covers E : lambda1 C * size E + 2 * dev C E <= INR (c_max C E) * (2 * dev C E).
  Proof.
    destruct valid as (? & _ & ?); pose proof (pos_INR (length E)); pose proof (dev_nonneg E).
    unfold c_max; rewrite S_INR; set (x := div _ _); pose proof (le_ceil_root x).
    enough (lambda1 C * size E = sqrt x * (2 * dev C E)) by nra.
    replace x with (lambda1 C * size E / (2 * rho C) ^ 2) by (cbn; field; lra).
    unfold dev; rewrite sqrt_div_alt, sqrt_pow2 by nra.
    rewrite <- (sqrt_sqrt (lambda1 C * size E)) at 1 by nra; field; lra.
  Qed.

  Variable l : level R.
  Hypothesis positive : 0 < tolerance l.

  Lemma unit_positive : 0 < unit_of C l.
  Proof.
    destruct valid as (? & _ & ?); apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; nra.
  Qed.

  Lemma large_in_units E : large C (tolerance l) E = true <-> 4 * unit_of C l < size E.
  Proof.
    destruct valid as (_ & _ & ?); rewrite large_true.
    replace (4 * _ / _) with (lambda1 C * (4 * unit_of C l)) by (unfold unit_of; field; lra).
    split; nra.
  Qed.

  (** dev(m) = λ₁h√(um), with u the unit *)
  Lemma dev_in_units E : dev C E = lambda1 C * tolerance l * sqrt (unit_of C l * size E).
  Proof.
    destruct valid as (? & _ & ?); pose proof unit_positive; pose proof (pos_INR (length E)).
    apply Rsqr_inj; [apply dev_nonneg | apply Rmult_le_pos; [nra | apply sqrt_pos] |].
    rewrite !Rsqr_pow2, dev_squared, Rpow_mult_distr, pow2_sqrt by nra.
    unfold unit_of; field; lra.
  Qed.

  (** On a set of more than k² units, k deviations stay below a shift of h in every entry. *)
  Lemma dev_below_tolerance k E :
    0 < k -> k ^ 2 * unit_of C l < size E -> k * dev C E < lambda1 C * tolerance l * size E.
  Proof.
    destruct valid as (_ & _ & ?); pose proof unit_positive; intros Hk HE.
    assert (0 < size E) by nra; rewrite dev_in_units.
    enough (k * sqrt (unit_of C l * size E) < size E)
      by (assert (0 < lambda1 C * tolerance l); nra).
    apply Rsqr_incrst_0; [| apply Rmult_le_pos; [lra | apply sqrt_pos] | lra].
    rewrite !Rsqr_pow2, Rpow_mult_distr, pow2_sqrt; nra.
  Qed.
End Tests.
