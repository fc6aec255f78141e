WITH RECURSIVE distance(node, length) USING KEY (node) AS (
  SELECT 0, 0
  UNION ALL
  SELECT r.c1, min(d.length + r.c2)
  FROM distance d JOIN road r ON r.c0 = d.node
  LEFT JOIN recurring.distance known ON known.node = r.c1
  WHERE known.length IS NULL OR d.length + r.c2 < known.length GROUP BY r.c1)
SELECT count(*) FROM distance WHERE length < 400
