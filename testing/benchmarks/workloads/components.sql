WITH RECURSIVE link(a, b) AS (SELECT c0, c1 FROM edge UNION ALL SELECT c1, c0 FROM edge),
label(node, least) USING KEY (node) AS (
  SELECT DISTINCT a, a FROM link
  UNION ALL
  SELECT k.b, min(l.least)
  FROM label l JOIN link k ON k.a = l.node JOIN recurring.label known ON known.node = k.b
  WHERE l.least < known.least GROUP BY k.b)
SELECT count(DISTINCT least) FROM label
