CREATE TABLE edge (src INT, dst INT) AS VALUES (1, 2), (2, 3);
+label(node: 1, text: "start", weight: 0.5).;
CREATE RULES graph AS $$
  path(A, B) :- edge(A, B).
  path(A, C) :- path(A, B), edge(B, C).
$$;
CREATE SCHEMA "Other";
CREATE RULES "Other".counts AS $$ fan(A, size: count(B)) :- public.path(A, B). $$;
CREATE RULES ends DIALECT souffle AS $$
  .decl edge(src: number, dst: number)
  .input edge
  .decl sink(node: number)
  sink(n) :- edge(_, n), !edge(n, _).
$$;
