WITH RECURSIVE reached(a) AS (
  SELECT 0
  UNION
  SELECT e.c1 FROM reached r JOIN edge e ON e.c0 = r.a)
SELECT count(*) FROM reached
