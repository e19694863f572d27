(** Expectations of bounded functions, and the ways to build one law from others. *)

From Coq Require Import FunctionalExtensionality.
From SoHLoB Require Export Sums Sampling.
Local Open Scope R_scope.

(** * Bounded functions *)

Lemma one_if_cases (P : Prop) : P /\ one_if P = 1 \/ ~ P /\ one_if P = 0.
Proof. unfold one_if; destruct (ClassicalDedekindReals.sig_not_dec P) as [?%NNPP|]; auto. Qed.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [?%exp_increasing | ->]; lra. Qed.

Section Bounded.
  Context {A : Type}.
  Implicit Types f g : A -> R.

  Lemma bounded_between f a b : (forall x, a <= f x <= b) -> bounded f.
  Proof. intros H; exists (Rabs a + Rabs b); intros x; specialize (H x); split_Rabs; lra. Qed.
  Lemma bounded_const c : bounded (fun _ : A => c).
  Proof. apply (bounded_between _ c c); intros; lra. Qed.
  Lemma bounded_one_if (P : A -> Prop) : bounded (fun a => one_if (P a)).
  Proof. exists 1; intros a; destruct (one_if_cases (P a)); lra. Qed.

  Lemma bounded_plus f g : bounded f -> bounded g -> bounded (fun a => f a + g a).
  Proof.
    intros [B F] [B' G]; exists (B + B'); intros a; specialize (F a); specialize (G a); lra.
  Qed.
  Lemma bounded_minus f g : bounded f -> bounded g -> bounded (fun a => f a - g a).
  Proof.
    intros [B F] [B' G]; exists (B + B'); intros a; specialize (F a); specialize (G a); lra.
  Qed.
  Lemma bounded_mult f g : bounded f -> bounded g -> bounded (fun a => f a * g a).
  Proof.
    intros [B F] [B' G]; exists (B * B'); intros a; specialize (F a); specialize (G a); nra.
  Qed.

  Lemma bounded_exp f : bounded (fun a => f a) -> bounded (fun a => exp (f a)).
  Proof.
    intros [B F]; apply (bounded_between _ 0 (exp B)); split;
      [left; apply exp_pos | apply exp_le, F].
  Qed.

  Lemma bounded_sum {I} (f : I -> A -> R) l :
    (forall i, bounded (fun a => f i a)) -> bounded (fun a => sum (fun i => f i a) l).
  Proof.
    intros H; induction l as [|i l IH];
      [apply (bounded_const 0) | exact (bounded_plus _ _ (H i) IH)].
  Qed.

  Lemma bounded_after {B} f (g : B -> A) : bounded f -> bounded (fun b => f (g b)).
  Proof. intros [c ?]; now exists c. Qed.
End Bounded.

Create HintDb bounded.
#[global] Hint Resolve bounded_const bounded_one_if bounded_plus bounded_minus bounded_mult
  bounded_exp bounded_sum : bounded.
#[global] Hint Extern 5 (bounded (fun _ => ?f _)) => apply (bounded_after f) : bounded.
Ltac bounded := solve [auto 12 with bounded].

(** * Expectations *)

Lemma expect_ext {A} (E : law A) f g : (forall a, f a = g a) -> E f = E g.
Proof. now intros ->%functional_extensionality. Qed.

Section Expectation.
  Context {A : Type} (E : law A) (HE : is_law E).

  Lemma expect_const c : E (fun _ => c) = c.
  Proof.
    rewrite (expect_ext E _ (fun _ => (c - 1) * 1 + 1)) by (intros; lra).
    rewrite (linear E HE (c - 1) (fun _ => 1) (fun _ => 1)), (total_mass E HE) by bounded; lra.
  Qed.

  Lemma expect_affine c b f : bounded f -> E (fun a => c * f a + b) = c * E f + b.
  Proof. intros; now rewrite (linear E HE c f (fun _ => b)), expect_const by bounded. Qed.

  Lemma expect_scale c f : bounded f -> E (fun a => c * f a) = c * E f.
  Proof.
    intros; rewrite <- (Rplus_0_r (c * E f)), <- expect_affine by easy; apply expect_ext; intros;
      lra.
  Qed.

  Lemma expect_plus f g : bounded f -> bounded g -> E (fun a => f a + g a) = E f + E g.
  Proof.
    intros; rewrite <- (Rmult_1_l (E f)), <- (linear E HE) by easy; apply expect_ext; intros; lra.
  Qed.

  Lemma expect_at_most f c : bounded f -> (forall a, f a <= c) -> E f <= c.
  Proof. intros; rewrite <- (expect_const c); apply (monotone E HE); bounded. Qed.

  Lemma expect_between f b c : (forall a, b <= f a <= c) -> b <= E f <= c.
  Proof.
    intros H; pose proof (bounded_between f b c H); split; [|now apply expect_at_most, H].
    rewrite <- (expect_const b); apply (monotone E HE); try bounded; apply H.
  Qed.

  Lemma expect_exp_nonneg f : bounded f -> 0 <= E (fun a => exp (f a)).
  Proof.
    intros [B H]; apply (expect_between _ 0 (exp B)); split;
      [left; apply exp_pos | apply exp_le, H].
  Qed.
End Expectation.

(** * New laws from old *)

Lemma bounded_expect {A B} (E : A -> law B) (f : A -> B -> R) :
  (forall a, is_law (E a)) -> bounded (fun ab => f (fst ab) (snd ab)) ->
  bounded (fun a => E a (f a)).
Proof.
  intros HE [c H]; exists c; intros a; apply expect_between; [easy | intros b; apply (H (a, b))].
Qed.

Lemma bind_is_law {A B} (E : law A) (next : A -> law B) :
  is_law E -> (forall a, is_law (next a)) -> is_law (bind E next).
Proof.
  intros HE Hnext.
  assert (forall f, bounded f -> bounded (fun a => next a f)).
  { intros f ?; apply (bounded_expect next (fun _ => f)); bounded. }
  unfold bind; split; intros.
  - rewrite <- (total_mass E HE) at 1; apply expect_ext; intros; apply Hnext.
  - rewrite <- (linear E HE) by auto; apply expect_ext; intros; now apply Hnext.
  - apply (monotone E HE); auto; intros; now apply Hnext.
Qed.

Lemma image_is_law {A B} (E : law A) (g : A -> B) :
  is_law E -> is_law (fun f => E (fun a => f (g a))).
Proof.
  intros HE; split; intros; [apply HE | apply (linear E HE) | apply (monotone E HE)]; bounded.
Qed.

Lemma coin_is_law p : 0 <= p <= 1 -> is_law (coin p).
Proof.
  unfold coin; split; [lra | intros; lra |].
  intros f g _ _ Hfg; pose proof (Hfg true); pose proof (Hfg false); nra.
Qed.

Lemma independent_is_law {A} n (E : nat -> law A) :
  (forall i, (i < n)%nat -> is_law (E i)) -> is_law (independent n E).
Proof.
  revert E; induction n as [|n IH]; intros E HE; [split; cbn; auto|].
  apply (bind_is_law (E 0%nat) (fun a f => independent n _ (fun rest => f (a :: rest)))).
  - auto with arith.
  - intros a; apply (image_is_law _ (cons a)), IH; auto with arith.
Qed.

(** * Independent draws *)

Lemma sum_range_from_0 (f : nat -> R) n :
  sum f (range (S n)) = f 0%nat + sum (fun i => f (S i)) (range n).
Proof. unfold range; cbn [seq]; now rewrite <- seq_shift, sum_cons, sum_map. Qed.

(** Draw number k has the law [E k]. *)
Lemma expect_one_draw {A} (x : A) f n : forall (E : nat -> law A) k,
  (forall i, (i < n)%nat -> is_law (E i)) -> (k < n)%nat ->
  independent n E (fun draws => f (nth k draws x)) = E k f.
Proof.
  induction n as [|n IH]; intros E [|k] HE ?; try lia; cbn.
  - apply expect_ext; intros; apply expect_const, independent_is_law; auto with arith.
  - rewrite expect_const, IH; auto with arith.
Qed.

(** The exponential moments of independent terms multiply. *)
Lemma exponential_moments_multiply {A} (x : A) n : forall (E : nat -> law A) g b,
  (forall i, (i < n)%nat -> is_law (E i)) -> (forall i, bounded (g i)) ->
  (forall i, (i < n)%nat -> E i (fun a => exp (g i a)) <= exp (b i)) ->
  independent n E (fun draws => exp (sum (fun i => g i (nth i draws x)) (range n)))
  <= exp (sum b (range n)).
Proof.
  induction n as [|n IH]; intros E g b HE Hg Hb; [apply Rle_refl|].
  set (others := fun rest => exp (sum (fun i => g (S i) (nth i rest x)) (range n))).
  set (E' := independent n (fun i => E (S i))).
  assert (is_law E') by (apply independent_is_law; auto with arith).
  assert (bounded others) by (unfold others; bounded).
  assert (E' others <= exp (sum (fun i => b (S i)) (range n))).
  { apply (IH _ (fun i => g (S i))); auto with arith. }
  cbn [independent]; fold E'; rewrite (expect_ext _ _ (fun a => E' others * exp (g 0%nat a))).
  - rewrite expect_scale, sum_range_from_0, exp_plus, Rmult_comm by (auto with arith bounded).
    apply Rmult_le_compat; auto with arith; apply expect_exp_nonneg; auto with arith bounded.
  - intros a; rewrite Rmult_comm, <- expect_scale by easy; apply expect_ext; intros rest.
    now rewrite sum_range_from_0, exp_plus.
Qed.
