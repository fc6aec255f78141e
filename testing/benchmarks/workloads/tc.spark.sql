-- Transitive closure on Spark. It needs the input that any testing/benchmarks/run writes.
CREATE TEMPORARY VIEW edge (a INT, b INT) USING csv
  OPTIONS (sep '\t', path 'testing/benchmarks/target/facts-1.0/tc/edge.facts');

EXPLAIN ANALYZE
path(A, B) :- edge(A, B).
path(A, C) :- path(A, B), edge(B, C).
size(count(*)) :- path(_, _).
size(N)?;
