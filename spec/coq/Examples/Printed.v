(** The algorithms as the paper prints them, one erratum at a time, in rationals.
    The last table of spec/algorithms.md has the same five rows. *)

From SoHLoB Require Export Quick.

(** * Erratum 1: a row loses only with more than |E|/2 incoming edges *)

Definition printed_I (E : set) (G : graph) : set :=
  filter (fun i => (length E <? 2 * count (fun i' => G i' i) E) && negb (wins E G i)) E.

Section Routines.
  Variable C : constants Q.

  (** * Erratum 2: L is the last active set *)

  Definition envelope_to_the_last (d s : nat) (sets : list set) (v : list bool) Y l : set :=
    let last_after := find (fun t => nth t v false) (rev (seq (S s) (length v - S s))) in
    let left j := match nearest_before v s with
                  | Some t => may_be_high C Y l (nth t sets []) j | None => true end in
    let right j := match last_after with
                   | Some t => may_be_low C Y l (nth t sets []) j | None => true end in
    filter (fun j => left j && right j) (range d).

  (** * Erratum 3: the right margin is dev(|L|)·√(|L|/|U|) *)

  Local Notation cardinal E := (of_nat (length E) : Q).

  Definition may_be_low_by_U (Y : matrix Q) (l : level Q) (U L : set) (j : nat) : bool :=
    negb (above_root (column_sum Y L j - cardinal L * lambda1 C * (threshold l - tolerance l))%Q
            (rho C) (lambda1 C * cardinal L * (cardinal L / cardinal U))%Q).

  Definition envelope_with_margin_of_U (d s : nat) (sets : list set) (v : list bool) Y l : set :=
    match nearest_before v s, nearest_after v s with
    | Some above, Some below =>
        let U := nth above sets [] in
        filter (fun j => may_be_high C Y l U j && may_be_low_by_U Y l U (nth below sets []) j)
          (range d)
    | _, _ => envelope C d s sets v Y l
    end.

  (** * Erratum 4: Q is not scanned, the windows are closed, and a set needs more than γ columns *)

  Definition in_closed_window (E : set) (c : nat) (gap : Q) : bool :=
    Qltb 0 gap && negb (Qltb (gap * gap) (squared_margin C 2 E)) && negb (exceeds C gap (2 * c) E).

  Definition printed_scan (Ya Yb : matrix Q) (E columns : set) (G : graph) : graph :=
    let y := column_sum Ya E in
    let sets := flat_map (fun j => alike_set C y E columns j :: flat_map (fun c =>
      [filter (fun j' => in_closed_window E c (y j' - y j)) columns;
       filter (fun j' => in_closed_window E c (y j - y j')) columns])
      (seq 2 (pred (c_max C E)))) columns in
    fold_left (fun G Q' => if Qltb (gamma C) (cardinal Q') then update_graph C G E Q' Yb else G)
      sets G.
End Routines.

(** * Erratum 5: every level judges sizes by h_max *)

Section OneTolerance.
  Variable X : input Q.

  Definition shared_envelope (k : nat) (parts : list part) (t : nat) (l : level Q) : set :=
    envelope (tuning X) (width X) t (map rows parts) (map is_active parts) (sample X (3 * k)) l.
  Definition shared_scans (k : nat) (parts : list part) (t : nat) (l : level Q) : bool :=
    is_active (part_at parts t) && large (tuning X) (h_max X) (shared_envelope k parts t l).

  Definition shared_round (k : nat) (parts : list part) (G : graph) : list part * graph :=
    let scan t G l :=
      if shared_scans k parts t l
      then quick_scan_and_update (tuning X) (sample X (3 * k + 1)) (sample X (3 * k + 2))
             (rows (part_at parts t)) (shared_envelope k parts t l) G
      else G in
    let G' := fold_left (fun G t => fold_left (scan t) (levels X) G) (positions parts) G in
    let children t :=
      let E := rows (part_at parts t) in
      if existsb (shared_scans k parts t) (levels X)
      then [new_part X (O_of E G'); Part (P_of E G') Undecided; new_part X (I_of E G')]
      else [retire (part_at parts t)] in
    (flat_map children (positions parts), G').

  Fixpoint shared_after (k : nat) : list part * graph :=
    match k with
    | 0 => after X 0
    | S k => let state := shared_after k in shared_round k (fst state) (snd state)
    end.
End OneTolerance.
