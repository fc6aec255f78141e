WITH RECURSIVE peer(a, b) AS (
  SELECT x.c1, y.c1 FROM edge x JOIN edge y ON x.c0 = y.c0 WHERE x.c1 <> y.c1
  UNION
  SELECT x.c1, y.c1 FROM peer p JOIN edge x ON x.c0 = p.a JOIN edge y ON y.c0 = p.b)
SELECT count(*) FROM peer
