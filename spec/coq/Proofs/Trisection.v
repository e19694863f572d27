(** One trisection: Lemmas B.1, B.2, C.2 and C.3, for any graph that is true and holds the scan's
    edges. So they also serve when other levels and earlier rounds have added theirs. *)

From SoHLoB Require Export Comparisons Medians.
Local Open Scope R_scope.

(** * On every event *)

Lemma in_P E G i : In i (P_of E G) <-> In i E /\ wins E G i = loses E G i.
Proof. unfold P_of; now rewrite filter_In, eqb_true_iff. Qed.

Lemma trisection_is_partition E G : is_partition E [O_of E G; P_of E G; I_of E G].
Proof.
  unfold is_partition, O_of, P_of, I_of; cbn [concat]; rewrite app_nil_r.
  generalize (wins E G) (loses E G); intros w l; induction E as [|i E IH]; [easy|]; cbn [filter].
  destruct (w i), (l i); cbn; try rewrite <- !Permutation_middle; now constructor.
Qed.

Lemma trisection_cases E G i : In i E -> In i (O_of E G) \/ In i (P_of E G) \/ In i (I_of E G).
Proof.
  rewrite <- (trisection_is_partition E G) at 1; cbn [concat]; rewrite !in_app_iff; cbn; tauto.
Qed.

Lemma in_completion n pi E i :
  In i (completion n pi E) <->
  (i < n)%nat /\ exists a b, In a E /\ In b E /\ (pi a <= pi i <= pi b)%nat.
Proof.
  unfold completion; rewrite filter_In, in_range, andb_true_iff, !existsb_exists.
  setoid_rewrite Nat.leb_le; split.
  - intros (? & (a & ? & ?) & b & ? & ?); split; [|exists a, b]; auto.
  - intros (? & a & b & ? & ? & ? & ?); eauto 8.
Qed.

Lemma trisection_in_completions n pi E G :
  subset_of_range n E -> forall F, In F [O_of E G; P_of E G; I_of E G] ->
  incl F (completion n pi F).
Proof.
  intros HE F HF i Hi; apply in_completion; split; [|now exists i, i].
  apply (subset_of_range_lt n E i HE); rewrite <- (trisection_is_partition E G).
  apply in_concat; eauto.
Qed.

Lemma in_extension C Yb E QQ i :
  In i (extension C Yb E QQ) <->
  In i E /\ forall Q', In Q' QQ -> forall iota, In iota (empirical_medians (row_sum Yb Q') E) ->
    - (8 * dev C Q') <= row_sum Yb Q' i - row_sum Yb Q' iota <= 8 * dev C Q'.
Proof.
  unfold extension; rewrite filter_In, forallb_forall; setoid_rewrite forallb_forall.
  setoid_rewrite Rleb_true; now setoid_rewrite Rabs_between.
Qed.

(** * With a true graph *)

Section TrueGraph.
  Context {pi : ranks} {E : set} {G : graph} (true_edges : true_within pi E G).
  Local Open Scope nat_scope.

  Lemma winner_before_loser i i' :
    In i E -> In i' E -> wins E G i = true -> loses E G i' = true -> pi i < pi i'.
  Proof.
    intros Hi Hi' ?%Nat.ltb_lt ?%Nat.leb_le; apply Nat.nle_gt; intros ?.
    enough (count (fun x => G i x) E + count (fun x => G x i') E <= length E) by lia.
    apply count_disjoint; intros x ? ?%true_edges ?%true_edges; auto; lia.
  Qed.

  Lemma not_both i : In i E -> wins E G i && loses E G i = false.
  Proof.
    intros Hi; apply not_true_iff_false; intros [W L]%andb_true_iff.
    pose proof (winner_before_loser i i Hi Hi W L); lia.
  Qed.

  Lemma in_O i : In i (O_of E G) <-> In i E /\ wins E G i = true.
  Proof.
    unfold O_of; rewrite filter_In; pose proof (not_both i).
    destruct (wins E G i), (loses E G i); cbn in *; intuition discriminate.
  Qed.

  Lemma in_I i : In i (I_of E G) <-> In i E /\ loses E G i = true.
  Proof.
    unfold I_of; rewrite filter_In; pose proof (not_both i).
    destruct (wins E G i), (loses E G i); cbn in *; intuition discriminate.
  Qed.

  Lemma in_P_neither i : In i (P_of E G) -> In i E /\ ~ In i (O_of E G) /\ ~ In i (I_of E G).
  Proof.
    rewrite in_P, in_O, in_I; intros [Hi same]; pose proof (not_both i Hi); rewrite same in *.
    destruct (loses E G i); intuition discriminate.
  Qed.

  Lemma O_before_I : all_before pi (O_of E G) (I_of E G).
  Proof. intros i i' []%in_O []%in_I; now apply winner_before_loser. Qed.

  Lemma O_before_median m i : is_median pi E m -> In i (O_of E G) -> pi i < pi m.
  Proof.
    intros [_ Hm] [? ?%Nat.ltb_lt]%in_O; apply Nat.nle_gt; intros ?.
    pose proof (half_rounded_up (length E)).
    enough (count (fun x => G i x) E + count (fun x => pi x <=? pi m) E <= length E) by lia.
    apply count_disjoint; intros x ? ?%true_edges ?%Nat.leb_le; auto; lia.
  Qed.

  Lemma I_after_median m i : is_median pi E m -> In i (I_of E G) -> pi m < pi i.
  Proof.
    intros [? Hm] [? ?%Nat.leb_le]%in_I; apply Nat.nle_gt; intros ?.
    pose proof (half_rounded_up (length E)).
    enough (count (fun x => G x i) E < count (fun x => pi x <=? pi m) E) by lia.
    apply count_lt with m; [| easy | | apply Nat.leb_refl].
    - intros x ? ?%true_edges; auto; apply Nat.leb_le; lia.
    - apply not_true_iff_false; intros ?%true_edges; auto; lia.
  Qed.

  Lemma median_separates m :
    is_median pi E m ->
    In m (P_of E G) /\ all_before pi (O_of E G) [m] /\ all_before pi [m] (I_of E G).
  Proof.
    intros Hm; repeat split.
    - destruct (trisection_cases E G m (proj1 Hm))
        as [?%(O_before_median m)|[|?%(I_after_median m)]]; easy || lia.
    - intros i ? ? [<-|[]]; now apply O_before_median.
    - intros ? i [<-|[]] ?; now apply I_after_median.
  Qed.

  (** The worst row of O beats more than half of E, and none of O. *)
  Lemma O_is_at_most_half : 2 * length (O_of E G) <= length E.
  Proof.
    destruct (Nat.eq_0_gt_0_cases (length (O_of E G))) as [|[x Hx]%count_positive]; [lia|].
    destruct (exists_last pi (O_of E G) x) as (i & [? ?%Nat.ltb_lt]%in_O & worst);
      [now apply filter_In|].
    enough (length (O_of E G) + count (fun x => G i x) E <= length E) by lia.
    apply count_disjoint; intros z ? ? ?%true_edges; auto.
    enough (pi z <= pi i) by lia; now apply worst, filter_In.
  Qed.

  Lemma I_is_at_most_half : 2 * length (I_of E G) <= length E.
  Proof.
    destruct (Nat.eq_0_gt_0_cases (length (I_of E G))) as [|[x Hx]%count_positive]; [lia|].
    destruct (exists_first pi (I_of E G) x) as (i & [? ?%Nat.leb_le]%in_I & best);
      [now apply filter_In|].
    enough (length (I_of E G) + count (fun x => G x i) E <= length E) by lia.
    apply count_disjoint; intros z ? ? ?%true_edges; auto.
    enough (pi i <= pi z) by lia; now apply best, filter_In.
  Qed.
End TrueGraph.

(** * With the edges of a family 𝒬, which may have been scanned for a superset of E *)

Definition has_leads C Yb (QQ : list set) (E : set) (G : graph) : Prop :=
  forall Q' i i', In Q' QQ -> In i E -> In i' E -> leads C Yb Q' i i' -> G i i' = true.

Definition no_false_lead pi C Yb (QQ : list set) (E : set) : Prop :=
  forall Q' i i', In Q' QQ -> In i E -> In i' E -> (pi i <= pi i')%nat ->
    row_sum Yb Q' i' - row_sum Yb Q' i <= 2 * dev C Q'.

Section Leads.
  Context {pi : ranks} {C : constants R} {Yb : matrix R} {QQ : list set} {E : set} {G : graph}.
  Context (true_edges : true_within pi E G) (edges : has_leads C Yb QQ E G).
  Context {Q' : set} {iota : nat} (HQ : In Q' QQ).
  Context (median : In iota (empirical_medians (row_sum Yb Q') E)).
  Local Notation y := (row_sum Yb Q').

  Lemma ahead_is_in_O i : In i E -> y i - y iota > 2 * dev C Q' -> In i (O_of E G).
  Proof.
    intros Hi ?; apply (in_O true_edges); split; [easy | apply Nat.ltb_lt].
    apply in_empirical_medians in median as (_ & ? & _).
    enough (length E <= count (fun x => Rltb (y iota) (y x)) E + count (fun x => G i x) E)%nat
      by lia.
    apply count_cover; intros x ? ?%Rltb_false; apply (edges Q'); auto; unfold leads; lra.
  Qed.

  Lemma behind_is_in_I i : In i E -> y iota - y i > 2 * dev C Q' -> In i (I_of E G).
  Proof.
    intros Hi ?; apply (in_I true_edges); split; [easy | apply Nat.leb_le].
    apply in_empirical_medians in median as (_ & _ & ?).
    enough (length E <= count (fun x => Rltb (y x) (y iota)) E + count (fun x => G x i) E)%nat
      by lia.
    apply count_cover; intros x ? ?%Rltb_false; apply (edges Q'); auto; unfold leads; lra.
  Qed.

  Lemma not_ahead i : In i E -> ~ In i (O_of E G) -> y i - y iota <= 2 * dev C Q'.
  Proof. intros; apply Rnot_gt_le; auto using ahead_is_in_O. Qed.

  Lemma not_behind i : In i E -> ~ In i (I_of E G) -> y iota - y i <= 2 * dev C Q'.
  Proof. intros; apply Rnot_gt_le; auto using behind_is_in_I. Qed.

  Lemma undecided_is_near i : In i (P_of E G) -> Rabs (y i - y iota) <= 2 * dev C Q'.
  Proof.
    intros (Hi & ?%not_ahead & ?%not_behind)%(in_P_neither true_edges); auto.
    apply Rabs_between; lra.
  Qed.

  Lemma sorted_by_median i :
    In i E ->
    (y i - y iota > 2 * dev C Q' -> In i (O_of E G)) /\
    (y iota - y i > 2 * dev C Q' -> In i (I_of E G)) /\
    (In i (P_of E G) -> Rabs (y i - y iota) <= 2 * dev C Q').
  Proof. auto using ahead_is_in_O, behind_is_in_I, undecided_is_near. Qed.
End Leads.

Section Extension.
  Context {pi : ranks} {C : constants R} {Yb : matrix R} {QQ : list set} {E : set} {G : graph}.
  Context (valid : valid_constants C) (true_edges : true_within pi E G).
  Context (edges : has_leads C Yb QQ E G) (honest : no_false_lead pi C Yb QQ E).

  (** A row between one that is not in O and one that is not in I is in P̄. *)
  Lemma between_is_in_extension a i b :
    In a E -> In i E -> In b E -> ~ In a (O_of E G) -> ~ In b (I_of E G) ->
    (pi a <= pi i <= pi b)%nat -> In i (extension C Yb E QQ).
  Proof.
    intros Ha Hi Hb HO HI [Hai Hib]; apply in_extension; split; [easy|]; intros Q' HQ iota median.
    pose proof (not_ahead true_edges edges HQ median a Ha HO).
    pose proof (not_behind true_edges edges HQ median b Hb HI).
    pose proof (honest Q' a i HQ Ha Hi Hai); pose proof (honest Q' i b HQ Hi Hb Hib).
    pose proof (dev_nonneg C valid Q'); lra.
  Qed.

  Lemma completion_in_extension n i :
    In i (completion n pi (P_of E G)) -> In i E -> In i (extension C Yb E QQ).
  Proof.
    intros (_ & a & b & ?%(in_P_neither true_edges) & ?%(in_P_neither true_edges) & ?)%in_completion
      ?.
    apply (between_is_in_extension a i b); tauto.
  Qed.
End Extension.

(** * On ξ *)

Section OnXi.
  Context {n d : nat} {M Ya Yb : matrix R} {pi eta : ranks} {C : constants R} {E Q : set}.
  Context (biso : bi_isotonic n d M pi eta) (valid : valid_constants C).
  Context (HE : subset_of_range n E) (HQ : subset_of_range d Q) (good : xi C M Ya Yb E Q).

  Lemma xi_has_no_false_lead : no_false_lead pi C Yb (family C Ya E Q) E.
  Proof.
    intros Q' i i' HQ' Hi Hi' ?; destruct valid as (_ & _ & ?).
    assert (row_sum M Q' i' <= row_sum M Q' i).
    { apply sum_le; intros j ?; apply biso; eauto using subset_of_range_lt, family_subset. }
    apply (proj2 good Q'), Rabs_between in Hi, Hi'; auto; nra.
  Qed.

  Lemma scan_stays_true G : true_within pi E G -> true_within pi E (scan_and_update C Ya Yb E Q G).
  Proof.
    intros HG i i' Hi Hi' [|(_ & _ & Q' & HQ' & lead)]%scan_edge; [auto|].
    apply Nat.nle_gt; intros ?%(xi_has_no_false_lead Q'); auto; unfold leads in lead; lra.
  Qed.
End OnXi.

Lemma scan_has_leads C Ya Yb E Q G :
  has_leads C Yb (family C Ya E Q) E (scan_and_update C Ya Yb E Q G).
Proof. intros Q' i i' ? ? ? ?; apply scan_edge; eauto 6. Qed.
