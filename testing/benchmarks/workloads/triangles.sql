SELECT count(*) FROM (
  SELECT DISTINCT x.c0, x.c1, y.c1
  FROM edge x JOIN edge y ON y.c0 = x.c1 JOIN edge z ON z.c0 = x.c0 AND z.c1 = y.c1)
