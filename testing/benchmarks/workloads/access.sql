WITH RECURSIVE
belongs(u, g) AS (
  SELECT * FROM member UNION SELECT b.u, s.c1 FROM belongs b JOIN subgroup s ON s.c0 = b.g),
allowed(g, f) AS (
  SELECT * FROM allow UNION SELECT a.g, i.c0 FROM allowed a JOIN inside i ON i.c1 = a.f),
denied(g, f) AS (
  SELECT * FROM deny UNION SELECT d.g, i.c0 FROM denied d JOIN inside i ON i.c1 = d.f),
may_open AS (
  SELECT u, f FROM belongs JOIN allowed USING (g)
  EXCEPT SELECT u, f FROM belongs JOIN denied USING (g))
SELECT count(*) FROM (SELECT u FROM may_open GROUP BY u HAVING count(*) > 50)
