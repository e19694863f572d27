(** The data have a law, and an entry of a sample lies in [0, 1] with the mean λ₁M_ij. *)

From SoHLoB Require Export Poisson.
Local Open Scope R_scope.

Lemma most_rounds_positive n d : 1 <= INR (most_rounds n d).
Proof. apply (le_INR 1), Nat.le_max_l. Qed.

Lemma effort_per_sample_eq n d lambda0 :
  effort_per_sample n d lambda0 = lambda0 / (3 * INR (most_rounds n d)).
Proof. unfold effort_per_sample, sample_count; rewrite mult_INR; do 2 f_equal; cbn; lra. Qed.

Lemma effort_per_sample_positive n d lambda0 : 0 < lambda0 -> 0 < effort_per_sample n d lambda0.
Proof.
  intros; rewrite effort_per_sample_eq; pose proof (most_rounds_positive n d);
    apply Rdiv_lt_0_compat; lra.
Qed.

Lemma observed_fraction_between n d lambda0 : 0 < lambda0 -> 0 < observed_fraction n d lambda0 < 1.
Proof.
  intros H%(effort_per_sample_positive n d); unfold observed_fraction; set (x := - _).
  pose proof (exp_pos x); enough (exp x < exp 0) by (rewrite exp_0 in *; lra).
  apply exp_increasing; unfold x; lra.
Qed.

Section Means.
  Context {Outcome : Type} (value : Outcome -> R) (Hvalue : forall o, 0 <= value o <= 1).

  Lemma mean_times_size outcomes : size outcomes * mean value outcomes = sum value outcomes.
  Proof.
    destruct outcomes; [apply Rmult_0_r|]; cbn [mean div of_nat reals]; field; now apply not_0_INR.
  Qed.

  Lemma mean_between outcomes : 0 <= mean value outcomes <= 1.
  Proof.
    pose proof (mean_times_size outcomes); destruct outcomes as [|o rest]; [cbn; lra|].
    assert (0 < size (o :: rest)) by apply lt_0_INR, Nat.lt_0_succ.
    pose proof (sum_le_const value 1 (o :: rest) (fun o _ => proj2 (Hvalue o))).
    pose proof (sum_nonneg value (o :: rest) (fun o _ => proj1 (Hvalue o))); nra.
  Qed.

  Lemma bounded_mean : bounded (mean value).
  Proof. exact (bounded_between _ _ _ mean_between). Qed.

  Variables (E : law Outcome) (HE : is_law E).

  (** Stated for any f that is affine in the sum of N outcomes, since the sum itself is
      unbounded. *)
  Lemma expect_affine_in_sum c N : forall b f,
    (forall outcomes, length outcomes = N -> f outcomes = c * sum value outcomes + b) ->
    independent N (fun _ => E) f = c * (INR N * E value) + b.
  Proof.
    induction N as [|N IH]; intros b f Hf; cbn [independent];
      [rewrite Hf, sum_nil by easy; cbn; lra|].
    rewrite (expect_ext E _ (fun o => c * value o + (c * (INR N * E value) + b))).
    - rewrite expect_affine, S_INR by eauto using bounded_between; lra.
    - intros o; rewrite (IH (c * value o + b)); [lra|]; intros rest <-;
        rewrite Hf, sum_cons by easy; lra.
  Qed.

  Lemma expect_mean N :
    independent N (fun _ => E) (mean value) = match N with O => 0 | _ => E value end.
  Proof.
    destruct N as [|N]; [easy|]; assert (INR (S N) <> 0) by now apply not_0_INR.
    rewrite (expect_affine_in_sum (/ INR (S N)) _ 0); [now field|].
    intros outcomes Hlength; rewrite <- mean_times_size, Hlength; now field.
  Qed.
End Means.

Section Entries.
  Context {Outcome : Type} {n d : nat} {lambda0 : R} {M : matrix R}
    {outcome : nat -> nat -> law Outcome} {value : Outcome -> R}.
  Hypotheses (Hnoise : noise_model n d M outcome value) (Heffort : 0 < lambda0).

  Lemma mean_in_unit_interval i j : (i < n)%nat -> (j < d)%nat -> 0 <= M i j <= 1.
  Proof.
    destruct Hnoise as [? ? Hmean]; intros; rewrite <- Hmean by easy; apply expect_between; auto.
  Qed.

  Lemma cell_is_law i j : (i < n)%nat -> (j < d)%nat -> is_law (cell_law n d lambda0 outcome i j).
  Proof.
    intros; apply bind_is_law; [now apply poisson_is_law, Rlt_le, effort_per_sample_positive|].
    intros; apply independent_is_law; intros; now apply Hnoise.
  Qed.

  Lemma row_is_law i : (i < n)%nat -> is_law (independent d (cell_law n d lambda0 outcome i)).
  Proof. auto using independent_is_law, cell_is_law. Qed.

  Lemma table_is_law : is_law (table_law n d lambda0 outcome).
  Proof. apply independent_is_law, row_is_law. Qed.

  Lemma data_is_law : is_law (data_law n d lambda0 outcome).
  Proof. apply independent_is_law; intros; apply table_is_law. Qed.

  Lemma expect_cell i j :
    (i < n)%nat -> (j < d)%nat ->
    cell_law n d lambda0 outcome i j (mean value) = observed_fraction n d lambda0 * M i j.
  Proof.
    destruct Hnoise as [Hvalue Hlaw Hmean]; intros Hi Hj; unfold cell_law, bind.
    rewrite (expect_ext _ _ _ (expect_mean value Hvalue _ (Hlaw i j Hi Hj))), Hmean by easy.
    apply poisson_unless_zero.
  Qed.

  Lemma expect_entry k i j :
    (k < sample_count n d)%nat -> (i < n)%nat -> (j < d)%nat ->
    data_law n d lambda0 outcome (fun data => samples value data k i j)
    = observed_fraction n d lambda0 * M i j.
  Proof.
    intros; unfold data_law, samples.
    rewrite (expect_one_draw [] (fun t => cell_means value t i j)) by auto using table_is_law.
    unfold table_law, cell_means.
    rewrite (expect_one_draw [] (fun row => mean value (nth j row []))) by auto using row_is_law.
    rewrite expect_one_draw; auto using cell_is_law, expect_cell.
  Qed.
End Entries.

Lemma coins_are_noise n d M :
  (forall i j, (i < n)%nat -> (j < d)%nat -> 0 <= M i j <= 1) ->
  noise_model n d M (fun i j => coin (M i j)) zero_or_one.
Proof. split; [intros []; cbn; lra | auto using coin_is_law | intros; unfold coin; cbn; lra]. Qed.
