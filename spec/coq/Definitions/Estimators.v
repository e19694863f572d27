(** The two runs behind the orders (π̂, η̂) of spec/estimators.md. *)

From SoHLoB Require Export Model.

(** Algorithm 1 on the samples, and on the same samples transposed *)
Definition row_run {F} n d (Y : nat -> matrix F) ls C : input F := Input n d Y ls C.
Definition column_run {F} n d (Y : nat -> matrix F) ls C : input F :=
  Input d n (fun k => transpose (Y k)) ls C.

(** [halves] has that half of each level, if it exists. Repeats may be left out, and the order is
    free. *)
Record lists_halves (half : level R -> level R) (ls halves : list (level R)) : Prop := {
  no_more_halves : length halves <= length ls;
  halves_exist : Forall valid_level halves;
  no_half_is_missing : forall l, In l ls -> valid_level (half l) -> In (half l) halves
}.
