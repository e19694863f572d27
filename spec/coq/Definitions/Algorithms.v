(** Algorithms 1 to 5 in the repaired reading, as spec/algorithms.md has them. *)

From SoHLoB Require Export Numbers.

Record level (F : Type) := Level { threshold : F; tolerance : F }.
Record constants (F : Type) := Constants { rho : F; gamma : F; lambda1 : F }.
Record input (F : Type) := Input {
  height : nat;  (* n *)
  width : nat;   (* d *)
  sample : nat -> matrix F;
  levels : list (level F);
  tuning : constants F
}.
Arguments Level {F}. Arguments threshold {F}. Arguments tolerance {F}.
Arguments Constants {F}. Arguments rho {F}. Arguments gamma {F}. Arguments lambda1 {F}.
Arguments Input {F}. Arguments height {F}. Arguments width {F}. Arguments sample {F}.
Arguments levels {F}. Arguments tuning {F}.

(** [G i i'] is the edge i → i′. *)
Definition graph := nat -> nat -> bool.
Definition no_edges : graph := fun _ _ => false.

(** * Algorithm 2: GraphTrisect *)

Definition wins (E : set) (G : graph) (i : nat) : bool :=
  length E <? 2 * count (fun i' => G i i') E.
Definition loses (E : set) (G : graph) (i : nat) : bool :=
  length E <=? 2 * count (fun i' => G i' i) E.

Definition O_of (E : set) (G : graph) : set := filter (fun i => wins E G i && negb (loses E G i)) E.
Definition I_of (E : set) (G : graph) : set := filter (fun i => loses E G i && negb (wins E G i)) E.
Definition P_of (E : set) (G : graph) : set := filter (fun i => eqb (wins E G i) (loses E G i)) E.
Definition graph_trisect (E : set) (G : graph) := (O_of E G, P_of E G, I_of E G).

Section Routines.
  Context {F : Type} `{Numbers F} (C : constants F).
  Local Open Scope number_scope.
  Local Notation size E := (of_nat (length E)).

  (** λ₁|E| > 4ρ²/h² *)
  Definition large (h : F) (E : set) : bool :=
    of_nat 4 * (rho C * rho C) / (h * h) <? lambda1 C * size E.

  (** x > c·dev(|E|), where dev(m) = ρ√(λ₁m) *)
  Definition exceeds (x : F) (c : nat) (E : set) : bool :=
    above_root x (of_nat c * rho C) (lambda1 C * size E).

  (** * Algorithm 4: UpdateGraph *)

  Definition usable (Q' : set) : bool := Nat.ltb 0 (length Q') && negb (size Q' <? gamma C).

  Definition update_graph (G : graph) (E Q' : set) (Yb : matrix F) : graph :=
    if usable Q' then
      fun i i' => G i i'
        || member i E && member i' E && exceeds (row_sum Yb Q' i - row_sum Yb Q' i') 2 Q'
    else G.

  (** * Algorithm 3: ScanAndUpdate. The margin is 2·dev(|E|). *)

  (** ⌈√(λ₁|E|)/(2ρ) + 1⌉ *)
  Definition c_max (E : set) : nat :=
    S (ceil_root (lambda1 C * size E / (of_nat 4 * (rho C * rho C)))).

  (** margin < gap ≤ c·margin *)
  Definition in_window (E : set) (c : nat) (gap : F) : bool :=
    exceeds gap 2 E && negb (exceeds gap (Nat.mul 2 c) E).

  Definition alike_set (y : nat -> F) (E Q : set) (j : nat) : set :=
    filter (fun j' => negb (exceeds (y j' - y j) 2 E) && negb (exceeds (y j - y j') 2 E)) Q.
  Definition left_set (y : nat -> F) (E Q : set) (j c : nat) : set :=
    filter (fun j' => in_window E c (y j' - y j)) Q.
  Definition right_set (y : nat -> F) (E Q : set) (j c : nat) : set :=
    filter (fun j' => in_window E c (y j - y j')) Q.

  Definition scanned_sets (Ya : matrix F) (E Q : set) : list set :=
    let y := column_sum Ya E in
    let two_to_c_max := seq 2 (pred (c_max E)) in
    Q :: flat_map (fun j =>
           alike_set y E Q j
           :: flat_map (fun c => [left_set y E Q j c; right_set y E Q j c]) two_to_c_max) Q.

  Definition scan_and_update (Ya Yb : matrix F) (E Q : set) (G : graph) : graph :=
    fold_left (fun G Q' => update_graph G E Q' Yb) (scanned_sets Ya E Q) G.

  (** * Algorithm 5: Envelope *)

  Definition nearest_before (v : list bool) (s : nat) : option nat :=
    find (fun t => nth t v false) (rev (range s)).
  Definition nearest_after (v : list bool) (s : nat) : option nat :=
    find (fun t => nth t v false) (seq (S s) (Nat.sub (length v) (S s))).

  Definition may_be_high (Y : matrix F) (l : level F) (U : set) (j : nat) : bool :=
    negb (exceeds (size U * lambda1 C * (threshold l + tolerance l) - column_sum Y U j) 1 U).
  Definition may_be_low (Y : matrix F) (l : level F) (L : set) (j : nat) : bool :=
    negb (exceeds (column_sum Y L j - size L * lambda1 C * (threshold l - tolerance l)) 1 L).

  Definition envelope (d s : nat) (sets : list set) (v : list bool) (Y : matrix F) (l : level F) :=
    let left j := match nearest_before v s with
                  | Some t => may_be_high Y l (nth t sets []) j | None => true end in
    let right j := match nearest_after v s with
                   | Some t => may_be_low Y l (nth t sets []) j | None => true end in
    filter (fun j => left j && right j) (range d).
End Routines.

(** * Algorithm 1: SoHLoB *)

(** The flag v is true for [Active] alone. The algorithm treats the other two alike;
    Lemma B.10 needs to know which passive sets are a P. *)
Inductive status := Active | Retired | Undecided.
Record part := Part { rows : set; status_of : status }.

Definition is_active (X : part) : bool := match status_of X with Active => true | _ => false end.
Definition retire (X : part) : part := if is_active X then Part (rows X) Retired else X.
Definition part_at (parts : list part) (t : nat) : part := nth t parts (Part [] Retired).

Section SoHLoB.
  Context {F : Type} `{Numbers F} (X : input F).

  Definition h_max : F :=
    fold_right (fun l h => if less h (tolerance l) then tolerance l else h) (of_nat 0) (levels X).
  Definition new_part (E : set) : part :=
    Part E (if large (tuning X) h_max E then Active else Retired).

  (** Round k + 1, on the partition that k rounds left. Its sets are handled at once. *)
  Section Round.
    Variables (k : nat) (parts : list part).

    Definition flags (l : level F) : list bool :=
      map (fun E => is_active E && large (tuning X) (tolerance l) (rows E)) parts.
    Definition envelope_of (t : nat) (l : level F) : set :=
      envelope (tuning X) (width X) t (map rows parts) (flags l) (sample X (3 * k)) l.
    Definition scans (t : nat) (l : level F) : bool :=
      nth t (flags l) false && large (tuning X) (tolerance l) (envelope_of t l).
    Definition is_scanned (t : nat) : bool := existsb (scans t) (levels X).

    Definition scan_level (t : nat) (G : graph) (l : level F) : graph :=
      if scans t l then
        scan_and_update (tuning X) (sample X (3 * k + 1)) (sample X (3 * k + 2))
          (rows (part_at parts t)) (envelope_of t l) G
      else G.
    Definition scan_all (G : graph) : graph :=
      fold_left (fun G t => fold_left (scan_level t) (levels X) G) (positions parts) G.

    Definition children (G : graph) (t : nat) : list part :=
      let E := rows (part_at parts t) in
      if is_scanned t then [new_part (O_of E G); Part (P_of E G) Undecided; new_part (I_of E G)]
      else [retire (part_at parts t)].

    Definition round (G : graph) : list part * graph :=
      let G' := scan_all G in (flat_map (children G') (positions parts), G').
  End Round.

  (** The state after k rounds. A round without an active set changes nothing. *)
  Fixpoint after (k : nat) : list part * graph :=
    match k with
    | 0 => ([new_part (range (height X))], no_edges)
    | S k => let state := after k in round k (fst state) (snd state)
    end.

  Definition round_limit : nat := Nat.log2_up (height X).

  Definition sohlob : list set * graph :=
    let state := after round_limit in (map rows (fst state), snd state).
End SoHLoB.

(** * Permutation: the ranks, once each set has been put in some order *)

Fixpoint place_in (order : list nat) (i : nat) : nat :=
  match order with [] => 0 | i' :: rest => if i' =? i then 0 else S (place_in rest i) end.

Definition permutation (shuffled : list set) : nat -> nat := place_in (concat shuffled).
