(** What sohlob-proved runs, and why that is what the theorems are about. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From SoHLoB Require Import QuickIsLiteral.

(** With valid constants, each extracted routine is the literal one over the reals. *)
Theorem program_is_correct (C : constants Q) : valid_constants (real_constants C) ->
  (forall n d Y ls, let X := Input n d Y ls C in quick_sohlob X = sohlob (real_input X)) /\
  (forall E G, quick_trisect E G = graph_trisect E G) /\
  (forall Ya Yb E columns G,
     quick_scan_and_update C Ya Yb E columns G
     = scan_and_update (real_constants C) (real_matrix Ya) (real_matrix Yb) E columns G) /\
  (forall G E Q' Yb,
     update_on_all C G E [Q'] Yb = update_graph (real_constants C) G E Q' (real_matrix Yb)) /\
  (forall d s sets v Y l,
     quick_envelope C d s sets v Y l
     = envelope (real_constants C) d s sets v (real_matrix Y) (real_level l)).
Proof.
  intros valid. repeat split; intros.
  - now rewrite quick_sohlob_is_sohlob, real_sohlob.
  - apply quick_trisect_is_literal.
  - now rewrite quick_scan_and_update_is_literal, real_scan_and_update.
  - now rewrite update_on_all_is_literal, real_update_graph.
  - now rewrite quick_envelope_is_literal, real_envelope.
Qed.

Extraction "Program/proved.ml"
  round_limit quick_sohlob quick_trisect quick_scan_and_update update_on_all quick_envelope.
