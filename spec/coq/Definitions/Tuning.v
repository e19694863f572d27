(** The values of ρ, γ and λ₁ that the theorems about probability cover. *)

From SoHLoB Require Export Sampling.
Local Open Scope R_scope.

(** An entry of a sample has a variance of at most λ₁ times this. *)
Definition spread (lambda1 : R) : R := 1 - Rmin lambda1 (1 / 2).

(** The better of Hoeffding's and Bernstein's exponents, for a margin of dev(m). The algorithm only
    adds up sets that are large or have γ members, and for those √(λ₁m) ≥ s. *)
Definition exponent (C : constants R) : R :=
  let s := sqrt (Rmin (lambda1 C * gamma C) (4 * rho C ^ 2)) in
  rho C ^ 2 * Rmax (2 * lambda1 C) (s / (2 * (spread (lambda1 C) * s + rho C / 3))).

(** A bound on the chance that one such sum strays. The 0.9999 pays for a rounded λ₁. *)
Definition miss (C : constants R) : R := 2 * exp (- (0.9999 * exponent C)).

Section Tuning.
  Variables (n d : nat) (lambda0 : R).
  Local Notation N := (INR (Nat.max n d)).
  Local Notation K := (INR (most_rounds n d)).

  (** λ₁ is the true observed fraction, up to a relative error of 10⁻⁶/√(n ∨ d). *)
  Record fits_the_effort (C : constants R) : Prop := {
    effort_positive : 0 < lambda0;
    constants_valid : valid_constants C;
    rho_at_least_1 : 1 <= rho C;
    lambda1_near : Rabs (lambda1 C - observed_fraction n d lambda0) * sqrt N <= lambda1 C / 1000000
  }.

  (** A bound on the number of sums that the good events of one level speak of, in one round. *)
  Definition sums_per_round (C : constants R) : R :=
    INR n * INR d * (6 + sqrt (lambda1 C * N) / rho C).

  (** Constants with which one run, at one level, fails with a chance of at most δ/2. *)
  Record tuned (delta : R) (C : constants R) : Prop := {
    tuned_fits : fits_the_effort C;
    gamma_at_most : lambda1 C * gamma C <= 576 * rho C ^ 2;
    misses_are_rare : K * sums_per_round C * miss C <= delta / 2
  }.

  (** The row-loss bound, with the most rounds that there can be for K. *)
  Definition loss_bound (C : constants R) (l : level R) : R := (1502 * K + 8) * unit_of C l * N.

  (** Tuned constants that also reach the paper's rate. *)
  Definition admissible (delta : R) (C : constants R) : Prop :=
    tuned delta C /\ lambda0 <= ln (INR n * INR d) /\ rho C ^ 2 <= 700 * ln (INR n * INR d / delta).

  (** L³·(n ∨ d)/(λ₀h²), with L = log(nd/δ) *)
  Definition rate (delta h : R) : R := ln (INR n * INR d / delta) ^ 3 * N / (lambda0 * h ^ 2).

  (** * The paper's constants, for σ ≤ 1, and any within 1% of them *)

  Definition paper_log (delta : R) : R := ln (24 * INR n * INR d * sqrt N * K / delta).
  Definition paper_rho (delta : R) : R := exp 1 * sqrt (8 * paper_log delta).
  Definition paper_gamma (delta lambda1 : R) : R := 2 * paper_log delta / (lambda1 * exp 1 ^ 2).

  Definition paper_constants (delta : R) (C : constants R) : Prop :=
    fits_the_effort C /\
    0.99 * paper_rho delta <= rho C <= 1.01 * paper_rho delta /\
    0.99 * paper_gamma delta (lambda1 C) <= gamma C <= 1.01 * paper_gamma delta (lambda1 C).

  (** * The proved constants: γ = 4ρ²/λ₁, and a ρ that just suffices with it *)

  (** The ρ that is needed if a round has nd·(6 + w) sums. *)
  Definition rho_for (delta lambda1 w : R) : R :=
    sqrt (1.0002 * Rmin (1 / (2 * lambda1)) (2 * spread lambda1 + 1 / 3)
          * ln (4 * K * (INR n * INR d * (6 + w)) / delta)).
  Definition proved_rho (delta lambda1 : R) : R :=
    rho_for delta lambda1 (sqrt (lambda1 * N) / rho_for delta lambda1 0).

  Definition proved_constants (delta : R) (C : constants R) : Prop :=
    fits_the_effort C /\
    proved_rho delta (lambda1 C) <= rho C <= 1.01 * proved_rho delta (lambda1 C) /\
    4 * rho C ^ 2 <= lambda1 C * gamma C <= 576 * rho C ^ 2.
End Tuning.
