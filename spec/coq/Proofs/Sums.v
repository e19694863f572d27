(** Lists, counts and real sums. *)

From Coq Require Export Lia Lra Psatz.
From SoHLoB Require Export Events.
Local Open Scope R_scope.

(** * Comparisons *)

Lemma Rltb_true x y : Rltb x y = true <-> x < y.
Proof. unfold Rltb; destruct (Rlt_dec x y); intuition discriminate. Qed.
Lemma Rltb_false x y : Rltb x y = false <-> y <= x.
Proof. unfold Rltb; destruct (Rlt_dec x y); intuition (discriminate || lra). Qed.
Lemma Rleb_true x y : Rleb x y = true <-> x <= y.
Proof. unfold Rleb; destruct (Rle_dec x y); intuition discriminate. Qed.
Lemma Rleb_false x y : Rleb x y = false <-> y < x.
Proof. unfold Rleb; destruct (Rle_dec x y); intuition (discriminate || lra). Qed.

Lemma Rabs_between x r : Rabs x <= r <-> - r <= x <= r.
Proof. unfold Rabs; destruct (Rcase_abs x); lra. Qed.

(** * Lists *)

Lemma in_range i n : In i (range n) <-> (i < n)%nat.
Proof. unfold range; rewrite in_seq; lia. Qed.
Lemma range_length n : length (range n) = n.
Proof. apply seq_length. Qed.
Lemma range_NoDup n : NoDup (range n).
Proof. apply seq_NoDup. Qed.
Lemma range_S n : range (S n) = range n ++ [n].
Proof. apply seq_S. Qed.

Lemma member_true i E : member i E = true <-> In i E.
Proof.
  unfold member; rewrite existsb_exists; split.
  - intros (x & ? & ->%Nat.eqb_eq); assumption.
  - exists i; auto using Nat.eqb_refl.
Qed.

Lemma subset_of_range_lt n E i : subset_of_range n E -> In i E -> (i < n)%nat.
Proof. intros [_ H] ?; apply in_range; auto. Qed.

Lemma subset_of_range_all n : subset_of_range n (range n).
Proof. split; [apply range_NoDup | apply incl_refl]. Qed.

Lemma subset_of_range_filter n E p : subset_of_range n E -> subset_of_range n (filter p E).
Proof.
  intros [? ?]; split; [now apply NoDup_filter | eapply incl_tran; eauto using incl_filter].
Qed.

Lemma map_nth_positions {A} (l : list A) x : map (fun t => nth t l x) (positions l) = l.
Proof.
  unfold positions, range; induction l as [|a l IH]; cbn; [easy|].
  now rewrite <- seq_shift, map_map, IH.
Qed.

Lemma filter_none_or_some {A} p (l : list A) :
  (forall x, In x l -> p x = false) \/ exists x, In x l /\ p x = true.
Proof. destruct (find p l) eqn:H; [right | left]; eauto using find_some, find_none. Qed.

Lemma exists_maximum {A} (f : A -> R) l x :
  In x l -> exists top, In top l /\ forall y, In y l -> f y <= f top.
Proof.
  revert x; induction l as [|a [|b l] IH]; [easy | |]; intros _ _.
  - exists a; split; [now left | intros ? [->|[]]; lra].
  - destruct (IH b) as (m & ? & Hm); [now left|].
    destruct (Rle_dec (f a) (f m)); [exists m | exists a];
      (split; [cbn in *; tauto | intros y [->|?%Hm]; lra]).
Qed.

Lemma exists_first {A} (rank : A -> nat) l x :
  In x l -> exists first, In first l /\ forall y, In y l -> (rank first <= rank y)%nat.
Proof.
  intros (m & ? & Hm)%(exists_maximum (fun y => - INR (rank y))).
  exists m; split; [easy | intros y ?%Hm; apply INR_le; lra].
Qed.

Lemma exists_last {A} (rank : A -> nat) l x :
  In x l -> exists last, In last l /\ forall y, In y l -> (rank y <= rank last)%nat.
Proof.
  intros (m & ? & Hm)%(exists_maximum (fun y => INR (rank y))).
  exists m; split; [easy | intros y ?%Hm; now apply INR_le].
Qed.

(** * Counts *)

Section Counts.
  Context {A : Type}.
  Implicit Types (p q : A -> bool) (l : list A).
  Local Open Scope nat_scope.

  Lemma count_cons p x l : count p (x :: l) = Nat.b2n (p x) + count p l.
  Proof. unfold count; cbn; now destruct (p x). Qed.

  Lemma count_le p q l :
    (forall x, In x l -> p x = true -> q x = true) -> count p l <= count q l.
  Proof.
    induction l as [|a l IH]; intros H; [easy|]; rewrite !count_cons.
    specialize (IH (fun x Hx => H x (or_intror Hx))); specialize (H a (or_introl eq_refl)).
    destruct (p a); [rewrite H by easy|]; cbn; lia.
  Qed.

  Lemma count_lt p q l y :
    (forall x, In x l -> p x = true -> q x = true) ->
    In y l -> p y = false -> q y = true -> count p l < count q l.
  Proof.
    intros H (l1 & l2 & ->)%in_split Hp Hq; unfold count; rewrite !filter_app, !app_length; cbn.
    rewrite Hp, Hq; cbn; apply Nat.add_le_lt_mono; [|apply le_n_S];
      apply count_le; intros x ?; apply H, in_or_app; cbn; auto.
  Qed.

  Lemma count_complement p l : count p l + count (fun x => negb (p x)) l = length l.
  Proof. induction l as [|a l IH]; [easy|]; rewrite !count_cons; destruct (p a); cbn; lia. Qed.

  Lemma count_le_length p l : count p l <= length l.
  Proof. pose proof (count_complement p l); lia. Qed.

  Lemma count_cover p q l :
    (forall x, In x l -> p x = false -> q x = true) -> length l <= count p l + count q l.
  Proof.
    intros H; rewrite <- (count_complement p l); apply Nat.add_le_mono_l, count_le.
    intros x ? ?%negb_true_iff; auto.
  Qed.

  Lemma count_disjoint p q l :
    (forall x, In x l -> p x = true -> q x = true -> False) -> count p l + count q l <= length l.
  Proof.
    intros H; rewrite <- (count_complement p l); apply Nat.add_le_mono_l, count_le.
    intros x ? ?; destruct (p x) eqn:?; [exfalso; eauto | easy].
  Qed.

  Lemma count_positive p l : 0 < count p l <-> exists x, In x l /\ p x = true.
  Proof.
    setoid_rewrite <- filter_In; unfold count; destruct (filter p l) as [|x ?]; cbn.
    - split; [lia | now intros []].
    - split; [eauto | lia].
  Qed.

  Lemma count_zero p l : (forall x, In x l -> p x = false) -> count p l = 0.
  Proof.
    intros H; destruct (Nat.eq_0_gt_0_cases (count p l)) as [|(x & ?%H & ?)%count_positive];
      congruence.
  Qed.

  Lemma count_all p l : (forall x, In x l -> p x = true) -> count p l = length l.
  Proof.
    intros H; rewrite <- (count_complement p l), (count_zero (fun x => negb (p x))); [lia|].
    now intros x ->%H.
  Qed.

  (** A test passes at most once if any two that pass are equal. *)
  Lemma count_unique p l :
    NoDup l -> (forall x y, In x l -> In y l -> p x = true -> p y = true -> x = y) ->
    count p l <= 1.
  Proof.
    intros Hl%(NoDup_filter p) H; unfold count; pose proof (fun x => proj1 (filter_In p x l)) as F.
    destruct (filter p l) as [|x [|y r]]; cbn; try lia.
    destruct (F x), (F y); cbn; auto; inversion_clear Hl as [|? ? N]; destruct N; left; auto.
  Qed.
End Counts.

(** * Sums *)

Definition indicator (b : bool) : R := if b then 1 else 0.

Lemma indicator_bounds b : 0 <= indicator b <= 1.
Proof. destruct b; cbn; lra. Qed.

Lemma sum_nil {A} (f : A -> R) : sum f [] = 0.
Proof. reflexivity. Qed.
Lemma sum_cons {A} (f : A -> R) x l : sum f (x :: l) = f x + sum f l.
Proof. reflexivity. Qed.
Global Arguments sum : simpl never.

Ltac sum_induction l :=
  induction l; cbn [app map length]; rewrite ?sum_nil, ?sum_cons, ?S_INR; try (cbn; lra).

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> R) (l : list A).

  Lemma sum_app f l l' : sum f (l ++ l') = sum f l + sum f l'.
  Proof. sum_induction l. Qed.
  Lemma sum_plus f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. sum_induction l. Qed.
  Lemma sum_minus f g l : sum (fun x => f x - g x) l = sum f l - sum g l.
  Proof. sum_induction l. Qed.
  Lemma sum_scale c f l : sum (fun x => c * f x) l = c * sum f l.
  Proof. sum_induction l; rewrite IHl; lra. Qed.
  Lemma sum_const c l : sum (fun _ => c) l = size l * c.
  Proof. sum_induction l. Qed.

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. sum_induction l; intros H; apply Rplus_le_compat; auto with datatypes. Qed.
  Lemma sum_ext f g l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
  Proof. intros H; apply Rle_antisym; apply sum_le; intros x ->%H; lra. Qed.
  Lemma sum_le_const f c l : (forall x, In x l -> f x <= c) -> sum f l <= size l * c.
  Proof. rewrite <- sum_const; apply sum_le. Qed.
  Lemma sum_ge_const f c l : (forall x, In x l -> c <= f x) -> size l * c <= sum f l.
  Proof. rewrite <- sum_const; apply sum_le. Qed.
  Lemma sum_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= sum f l.
  Proof. intros ?%sum_ge_const; lra. Qed.

  Lemma term_le_sum f l x : (forall y, In y l -> 0 <= f y) -> In x l -> f x <= sum f l.
  Proof.
    intros H (l1 & l2 & ->)%in_split; rewrite sum_app, sum_cons.
    enough (0 <= sum f l1 /\ 0 <= sum f l2) by lra.
    split; apply sum_nonneg; auto with datatypes.
  Qed.

  Lemma sum_permutation f l l' : Permutation l l' -> sum f l = sum f l'.
  Proof. induction 1; rewrite ?sum_cons; lra. Qed.

  Lemma sum_filter f p l : sum f (filter p l) = sum (fun x => indicator (p x) * f x) l.
  Proof. sum_induction l; cbn [filter]; [easy|]; destruct (p a); rewrite ?sum_cons; cbn; lra. Qed.

  Lemma count_as_sum p l : INR (count p l) = sum (fun x => indicator (p x)) l.
  Proof.
    rewrite <- (Rmult_1_r (INR _)); unfold count; rewrite <- sum_const, sum_filter.
    apply sum_ext; intros; lra.
  Qed.

  (** A sum of non-negative terms grows with its set, as long as no positive term is lost. *)
  Lemma sum_support f l l' :
    NoDup l -> (forall x, In x l' -> 0 <= f x) -> (forall x, In x l -> 0 < f x -> In x l') ->
    sum f l <= sum f l'.
  Proof.
    intros Hl; revert l'; induction Hl as [|a l ? _ IH]; intros l' Hf Hin.
    - now apply sum_nonneg.
    - rewrite sum_cons; destruct (Rlt_dec 0 (f a)) as [Ha|].
      + destruct (in_split a l') as (l1 & l2 & ->); [auto with datatypes|].
        rewrite <- (sum_permutation f _ _ (Permutation_middle l1 l2 a)), sum_cons.
        apply Rplus_le_compat_l, IH; intros x Hx.
        * apply Hf; rewrite in_app_iff in *; cbn; tauto.
        * intros Hp; specialize (Hin x (or_intror Hx) Hp); rewrite in_app_iff in *.
          destruct Hin as [|[->|]]; tauto.
      + enough (sum f l <= sum f l') by lra; auto with datatypes.
  Qed.

  Lemma sum_incl f l l' :
    NoDup l -> incl l l' -> (forall x, In x l' -> 0 <= f x) -> sum f l <= sum f l'.
  Proof. intros; apply sum_support; auto. Qed.

  Lemma size_incl l l' : NoDup l -> incl l l' -> size l <= size l'.
  Proof. intros; now apply le_INR, NoDup_incl_length. Qed.

  (** Markov's inequality *)
  Lemma count_times_le_sum f p c l :
    (forall x, In x l -> 0 <= f x) -> (forall x, In x l -> p x = true -> c <= f x) ->
    INR (count p l) * c <= sum f l.
  Proof.
    intros H0 Hc; rewrite count_as_sum, Rmult_comm, <- sum_scale; apply sum_le; intros x Hx.
    specialize (H0 x Hx); specialize (Hc x Hx); destruct (p x); cbn; intuition lra.
  Qed.
End Sums.

Lemma sum_map {A B} (f : B -> R) (g : A -> B) l : sum f (map g l) = sum (fun x => f (g x)) l.
Proof. sum_induction l. Qed.

Lemma sum_swap {A B} (f : A -> B -> R) l l' :
  sum (fun x => sum (fun y => f x y) l') l = sum (fun y => sum (fun x => f x y) l) l'.
Proof.
  induction l as [|a l IH].
  - rewrite sum_nil, (sum_ext _ (fun _ => 0)), sum_const by easy; lra.
  - now rewrite sum_cons, IH, <- sum_plus.
Qed.

Lemma sum_concat {A} (f : A -> R) ls : sum f (concat ls) = sum (fun l => sum f l) ls.
Proof. induction ls; cbn [concat]; rewrite ?sum_app, ?sum_cons, ?sum_nil; lra. Qed.

Lemma size_concat {A} (ls : list (list A)) : size (concat ls) = sum (fun l => size l) ls.
Proof. induction ls; cbn [concat]; rewrite ?app_length, ?plus_INR, ?sum_cons; [easy | lra]. Qed.

(** Sets of columns in which no column occurs more than c times have at most c·d in all. *)
Lemma total_size {A} (test : A -> nat -> bool) l d c :
  (forall j, (j < d)%nat -> (count (fun x => test x j) l <= c)%nat) ->
  sum (fun x => size (filter (test x) (range d))) l <= INR c * INR d.
Proof.
  intros H; rewrite (sum_ext _ _ _ (fun x _ => count_as_sum (test x) (range d))), sum_swap.
  rewrite Rmult_comm; rewrite <- (range_length d) at 2; apply sum_le_const.
  intros j ?%in_range; rewrite <- count_as_sum; auto using le_INR.
Qed.
