(* Just enough JSON for the protocol. Numbers are read as IEEE doubles. *)

type t =
  | Null
  | Bool of bool
  | Number of float
  | String of string
  | List of t list
  | Object of (string * t) list

exception Invalid of string

let invalid format = Printf.ksprintf (fun message -> raise (Invalid message)) format

(* Standard input, with one character of lookahead *)

let ahead = ref None

let peek () =
  if !ahead = None then ahead := (try Some (input_char stdin) with End_of_file -> None);
  !ahead

let next () =
  match peek () with
  | Some c -> ahead := None; c
  | None -> invalid "the input ends inside the JSON"

let take_while wanted =
  let taken = Buffer.create 24 in
  while Option.fold ~none:false ~some:wanted (peek ()) do Buffer.add_char taken (next ()) done;
  Buffer.contents taken

let peek_past_spaces () = ignore (take_while (String.contains " \t\r\n")); peek ()
let has_more () = peek_past_spaces () <> None

let expect wanted =
  ignore (peek_past_spaces ());
  let found = next () in
  if found <> wanted then invalid "the JSON has %C where %C belongs" found wanted

(* No name in the protocol needs an escape, so escapes are kept as they are written. *)
let read_string () =
  let rec rest () =
    let plain = take_while (fun c -> c <> '"' && c <> '\\') in
    if next () = '"' then plain
    else let escaped = next () in Printf.sprintf "%s\\%c%s" plain escaped (rest ())
  in
  expect '"'; rest ()

let number = Str.regexp {|-?\(0\|[1-9][0-9]*\)\(\.[0-9]+\)?\([eE][-+]?[0-9]+\)?$|}

let read_word () =
  match take_while (fun c -> not (String.contains ",:]} \t\r\n" c)) with
  | "null" -> Null
  | "true" -> Bool true
  | "false" -> Bool false
  | word when Str.string_match number word 0 -> Number (float_of_string word)
  | "" -> invalid "the JSON has %C where a value belongs" (next ())
  | word -> invalid "%S is not a JSON value" (Str.first_chars word (min 30 (String.length word)))

let read_between opening closing read_item =
  let rec items so_far =
    let so_far = read_item () :: so_far in
    if peek_past_spaces () = Some ',' then (expect ','; items so_far) else List.rev so_far
  in
  expect opening;
  let all = if peek_past_spaces () = Some closing then [] else items [] in
  expect closing; all

let rec read () =
  match peek_past_spaces () with
  | Some '[' -> List (read_between '[' ']' read)
  | Some '{' -> Object (read_between '{' '}' read_field)
  | Some '"' -> String (read_string ())
  | _ -> read_word ()

and read_field () =
  let name = read_string () in
  expect ':'; (name, read ())

let print_between opening closing print_item items =
  print_char opening;
  List.iteri (fun k item -> if k > 0 then print_string ", "; print_item item) items;
  print_char closing

let rec print = function
  | Null -> print_string "null"
  | Bool b -> print_string (string_of_bool b)
  | Number x -> Printf.printf "%.17g" x
  | String s -> Printf.printf "\"%s\"" s
  | List items -> print_between '[' ']' print items
  | Object fields -> print_between '{' '}' print_field fields

and print_field (name, value) = print (String name); print_string ": "; print value
