WITH RECURSIVE reached(a) AS (
  SELECT c1 FROM edge WHERE c0 < 10
  UNION
  SELECT e.c1 FROM reached r JOIN edge e ON e.c0 = r.a)
SELECT count(*) FROM reached
