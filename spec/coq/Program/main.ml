(* sohlob-proved: answers the requests of spec/vectors.md with the routines extracted from Coq. *)

open Json

let of_set members = List (List.map (fun i -> Number (float i)) (List.sort compare members))
let of_graph n g = List (List.init n (fun i -> List (List.init n (fun i' -> Bool (g i i')))))

let constants field =
  Inputs.constants ~rho:(field "rho") ~gamma:(field "gamma") ~lambda1:(field "lambda1")

(* A scan lists about √(λ₁n)/ρ sets for each column. The limit also keeps c_max within an int. *)
let check_scan_size field n =
  let lambda1 = Inputs.entry (field "lambda1") and rho = Inputs.entry (field "rho") in
  let sets = sqrt (Q.to_float Q.(lambda1 * of_int n / (rho * rho))) in
  if sets > 1e6 then invalid "rho is too small: a scan would list %.3g sets for each column" sets

let sohlob field =
  let n, d =
    match Inputs.list Fun.id (field "samples") with
    | first :: _ -> Inputs.shape first
    | [] -> invalid "samples is empty"
  in
  let samples = Inputs.array (Inputs.matrix (n, d)) (field "samples") in
  let levels = Inputs.levels (field "levels") and tuning = constants field in
  let input = { Proved.height = n; width = d; sample = Array.get samples; levels; tuning } in
  let needed = 3 * Proved.round_limit input in
  if Array.length samples < needed then
    invalid "%d rows need %d samples, and there are %d" n needed (Array.length samples);
  check_scan_size field n;
  let sets, g = Proved.quick_sohlob input in
  [ ("partition", List (List.map of_set sets)); ("graph", of_graph n g) ]

let graph_trisect field =
  let n = Array.length (Inputs.array Fun.id (field "G")) in
  let (o, p), i = Proved.quick_trisect (Inputs.set n (field "E")) (Inputs.graph n (field "G")) in
  [ ("O", of_set o); ("P", of_set p); ("I", of_set i) ]

let scan_and_update field =
  let n, d = Inputs.shape (field "Y_a") and tuning = constants field in
  check_scan_size field n;
  let g =
    Proved.quick_scan_and_update tuning
      (Inputs.matrix (n, d) (field "Y_a")) (Inputs.matrix (n, d) (field "Y_b"))
      (Inputs.set n (field "E")) (Inputs.set d (field "Q")) (Inputs.graph n (field "G"))
  in
  [ ("G", of_graph n g) ]

let update_graph field =
  let n, d = Inputs.shape (field "Y_b") in
  let g =
    Proved.update_on_all (constants field) (Inputs.graph n (field "G")) (Inputs.set n (field "E"))
      [ Inputs.set d (field "Q_prime") ] (Inputs.matrix (n, d) (field "Y_b"))
  in
  [ ("G", of_graph n g) ]

let envelope field =
  let n, d = Inputs.shape (field "Y") in
  let sets = Inputs.partition n (field "partition") and v = Inputs.list Inputs.flag (field "v") in
  if List.length v <> List.length sets then invalid "v must have one flag for each set";
  let s = Inputs.index (List.length sets) (field "s") in
  if not (List.nth v s) then invalid "the set at position s is not active";
  let unused = ("gamma", Number 0.) in
  let tuning = Inputs.constants ~rho:(field "rho") ~gamma:unused ~lambda1:(field "lambda1") in
  let y = Inputs.matrix (n, d) (field "Y") and level = Inputs.level (field "p") (field "h") in
  [ ("Q", of_set (Proved.quick_envelope tuning d s sets v y level)) ]

let routines =
  [ ("sohlob", sohlob); ("graph_trisect", graph_trisect); ("scan_and_update", scan_and_update);
    ("update_graph", update_graph); ("envelope", envelope) ]

let answer request =
  let field = Inputs.field request in
  if snd (field "version") <> Number 1. then invalid "version must be 1";
  match snd (field "routine") with
  | String name when List.mem_assoc name routines -> Object (List.assoc name routines field)
  | _ -> invalid "routine must be one of %s" (String.concat ", " (List.map fst routines))

let fail message = prerr_endline ("sohlob-proved: " ^ message); exit 2

let () =
  if Array.length Sys.argv > 1 then
    fail "takes no arguments. It reads the JSON requests of spec/vectors.md from standard input.";
  let requests = Lexing.from_channel stdin and count = ref 0 in
  let refuse reason = fail (Printf.sprintf "request %d: %s" !count reason) in
  try
    while has_more requests do
      incr count; print (answer (read requests)); print_newline ()
    done
  with
  | Invalid reason -> refuse reason
  | Stack_overflow -> refuse "too large for the stack; raise its limit with ulimit -s"
