CREATE RULES guard AS $$ invariant no_loop :- edge(A, A). $$;
CREATE RULES twice DIALECT cozo AS $$ doubled[a, b] := *edge{src: a}, b = 2 * a $$;
CREATE RULES kin DIALECT racket AS $$ elder(ann). senior(X) :- elder(X). $$;
CREATE RULES yard DIALECT dh AS $$
  relation edge(src: int, dst: int)
  relation source(node: int)
  rule source(n) :- edge(n, _), not edge(_, n).
$$;
CREATE RULES dogs AS $$[
  {"where": {"@id": "?a", "urn:k:sire": "?b"}, "insert": {"@id": "?b", "urn:k:pup": {"@id": "?a"}}}
]$$;
