WITH RECURSIVE path(a, b) AS (
  SELECT * FROM edge
  UNION
  SELECT p.a, e.c1 FROM path p JOIN edge e ON e.c0 = p.b)
SELECT count(*) FROM path
