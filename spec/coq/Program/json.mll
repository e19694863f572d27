(* Just enough JSON for the protocol. Numbers are read as IEEE doubles. *)

{
type t =
  | Null
  | Bool of bool
  | Number of float
  | String of string
  | List of t list
  | Object of (string * t) list

exception Invalid of string

let invalid format = Printf.ksprintf (fun message -> raise (Invalid message)) format

let unexpected wanted lexbuf =
  match Lexing.lexeme lexbuf with
  | "" -> invalid "the input ends inside the JSON"
  | found -> invalid "the JSON has %S where %s belongs" found wanted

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
}

let space = [' ' '\t' '\r' '\n']
let digit = ['0'-'9']
let number = '-'? ('0' | ['1'-'9'] digit*) ('.' digit+)? (['e' 'E'] ['-' '+']? digit+)?
(* No name in the protocol needs an escape, so escapes stay as they are written. *)
let text = ([^ '"' '\\'] | '\\' _)*
let anything = ['A'-'Z' 'a'-'z' '-']+ | _ | eof
let byte_order_mark = "\xEF\xBB\xBF"

rule has_more = parse
  | space | byte_order_mark { has_more lexbuf }
  | eof { false }
  | "" { true }

and read = parse
  | space { read lexbuf }
  | "null" { Null }
  | "true" { Bool true }
  | "false" { Bool false }
  | number as x { Number (float_of_string x) }
  | '"' (text as s) '"' { String s }
  | '[' space* ']' { List [] }
  | '[' { let first = read lexbuf in List (more_items [ first ] lexbuf) }
  | '{' space* '}' { Object [] }
  | '{' { let first = read_field lexbuf in Object (more_fields [ first ] lexbuf) }
  | anything { unexpected "a value" lexbuf }

and more_items so_far = parse
  | space { more_items so_far lexbuf }
  | ',' { more_items (read lexbuf :: so_far) lexbuf }
  | ']' { List.rev so_far }
  | anything { unexpected "a comma or ]" lexbuf }

and read_field = parse
  | space { read_field lexbuf }
  | '"' (text as name) '"' space* ':' { (name, read lexbuf) }
  | anything { unexpected "a quoted name and a colon" lexbuf }

and more_fields so_far = parse
  | space { more_fields so_far lexbuf }
  | ',' { more_fields (read_field lexbuf :: so_far) lexbuf }
  | '}' { List.rev so_far }
  | anything { unexpected "a comma or }" lexbuf }
