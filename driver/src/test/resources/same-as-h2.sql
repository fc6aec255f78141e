SELECT * FROM reports_to
SELECT * FROM staff
select boss from Reports_To;
SELECT boss, employee AS "Who", boss b2 FROM reports_to WHERE boss = 1
SELECT * FROM "REPORTS_TO" WHERE "BOSS" = ?
SELECT public.reports_to.boss FROM public.reports_to WHERE 4 = employee
SELECT r.* FROM reports_to r WHERE r.boss IN (2, 4) AND employee IN (5, ?)
SELECT * FROM reports_to WHERE boss = '2'
SELECT * FROM reports_to WHERE boss IN (1.5, 2.0)
SELECT * FROM reports_to WHERE boss = 2 OR employee = 3
SELECT * FROM reports_to WHERE NOT boss = 1
SELECT * FROM reports_to WHERE boss = 1 + 1
SELECT * FROM reports_to WHERE boss = NULL
SELECT * FROM reports_to WHERE boss NOT IN (1, 2)
SELECT * FROM reports_to WHERE boss BETWEEN ? AND ?
SELECT id FROM staff WHERE name = 'cy'
SELECT id FROM staff WHERE name IN ('cy ', 'dee''s', 'Ève', 'bob')
SELECT id FROM staff WHERE salary = 50.5
SELECT id FROM staff WHERE score = 2
SELECT id FROM staff WHERE hired = '2024-02-29'
SELECT id FROM staff WHERE hired >= DATE '2021-12-01'
SELECT name FROM staff WHERE name ILIKE '%E%' OR name REGEXP '^a'
SELECT name FROM staff ORDER BY name
SELECT salary, id FROM staff ORDER BY salary DESC, id
SELECT salary, id FROM staff ORDER BY 1 NULLS LAST, 2 DESC
SELECT id FROM staff ORDER BY id DESC LIMIT 2 OFFSET 1
SELECT id FROM staff ORDER BY id OFFSET ? ROWS FETCH NEXT ? ROWS ONLY
SELECT TOP 2 id FROM staff ORDER BY id
SELECT boss FROM reports_to ORDER BY boss DESC FETCH FIRST 1 ROW WITH TIES
SELECT DISTINCT boss FROM reports_to
SELECT DISTINCT ON (employee) employee, boss FROM reports_to ORDER BY employee, boss DESC
SELECT COUNT(*) FROM reports_to
SELECT COUNT(*), SUM(salary), AVG(salary), MIN(name), MAX(hired), AVG(id) FROM staff
SELECT boss, COUNT(*) n FROM reports_to GROUP BY boss HAVING COUNT(*) > 2
SELECT boss, COUNT(*) FILTER (WHERE employee > 4) FROM reports_to GROUP BY boss HAVING boss = 1
SELECT LISTAGG(name, ',') WITHIN GROUP (ORDER BY id), MEDIAN(id) FROM staff
SELECT boss, ARRAY_AGG(employee ORDER BY employee) FROM reports_to GROUP BY boss
SELECT e.name FROM reports_to r JOIN employee e ON e.id = r.employee WHERE r.boss = ?
SELECT e.id, r.employee FROM employee e LEFT JOIN reports_to r ON r.boss = e.id
SELECT e.id, r.boss FROM employee e LEFT JOIN reports_to r ON r.employee = e.id AND r.boss = 2
SELECT e.id FROM employee e LEFT JOIN reports_to r ON r.boss = e.id WHERE r.boss IS NULL
SELECT r.employee, e.id FROM reports_to r LEFT JOIN employee e ON e.id = r.boss AND r.boss = 2
SELECT r.employee, e.id FROM reports_to r RIGHT JOIN employee e ON e.id = r.boss WHERE r.boss = 4
SELECT * FROM staff JOIN employee USING (id) WHERE staff.id = 2
SELECT * FROM staff NATURAL JOIN employee
SELECT a.employee, b.employee FROM reports_to a, reports_to b WHERE a.boss = 4 AND b.boss = 2 AND a.employee < b.employee
SELECT COUNT(*) FROM (reports_to CROSS JOIN staff), employee
SELECT * FROM reports_to AS r (x, y) WHERE y = 4
SELECT id FROM employee WHERE id IN (SELECT boss FROM reports_to WHERE employee = 5)
SELECT id FROM employee e WHERE NOT EXISTS (SELECT 1 FROM reports_to r WHERE r.boss = e.id)
SELECT id, (SELECT COUNT(*) FROM reports_to WHERE boss = id) FROM employee
SELECT id FROM employee WHERE salary > ALL (SELECT salary FROM staff WHERE id = 5 OR id = 6)
SELECT * FROM (SELECT boss, employee + 1 AS next FROM reports_to) t WHERE boss = 4
SELECT * FROM (SELECT * FROM reports_to ORDER BY employee, boss LIMIT 3) t WHERE boss = 1
SELECT * FROM (SELECT * FROM reports_to) t WHERE 1=0
SELECT COUNT(*) FROM reports_to WHERE 1=0
SELECT e.id, r.boss FROM employee e LEFT JOIN reports_to r ON 1=0
WITH t AS (SELECT * FROM reports_to) SELECT * FROM t WHERE boss = 4 UNION ALL SELECT * FROM t WHERE boss = 2
WITH big (boss, n) AS (SELECT boss, COUNT(*) FROM reports_to GROUP BY boss) SELECT name, n FROM big JOIN staff ON id = boss
SELECT boss FROM reports_to UNION SELECT id FROM staff WHERE id = 6
SELECT id FROM staff EXCEPT SELECT boss FROM reports_to
SELECT employee FROM reports_to INTERSECT SELECT boss FROM reports_to
SELECT id, RANK() OVER (ORDER BY salary DESC), SUM(salary) OVER (ORDER BY id) FROM staff
SELECT * FROM (SELECT employee, boss, COUNT(*) OVER (PARTITION BY employee) n FROM reports_to) t WHERE boss = 4
SELECT employee, boss FROM reports_to QUALIFY ROW_NUMBER() OVER (PARTITION BY employee ORDER BY boss DESC) = 1
SELECT UPPER(name), name || '!', CONCAT(name, NULL), LENGTH(name), SUBSTRING(name FROM 2 FOR 1), TRIM(BOTH 'a' FROM name) FROM staff
SELECT id / 2, salary / 3, salary * 1.1, ROUND(score), MOD(id, 2), id::VARCHAR FROM staff
SELECT EXTRACT(YEAR FROM hired), DATEADD(MONTH, 1, hired), DATEDIFF(DAY, hired, DATE '2025-01-01'), FORMATDATETIME(hired, 'yyyy') FROM staff
SELECT CASE WHEN salary IS DISTINCT FROM 7 THEN 'other' ELSE 'seven' END, COALESCE(name, '?'), NVL2(score, 1, 0) FROM staff
SELECT 'FROM reports_to' AS reports_to /* FROM nothing */, id AS "value" FROM staff -- ?
SELECT JSON_OBJECT('id': id, 'name': name) FROM staff
TABLE reports_to
WITH RECURSIVE up (id, depth) AS (SELECT employee, 0 FROM reports_to WHERE boss = 4 UNION ALL SELECT e.manager_id, depth + 1 FROM up JOIN employee e ON e.id = up.id) SELECT * FROM up
WITH RECURSIVE p (id, path) AS (SELECT id, CAST(name AS VARCHAR) FROM staff WHERE id = ? UNION ALL SELECT e.id, p.path || '/' || e.name FROM p, employee e WHERE e.manager_id = p.id) SELECT * FROM p WHERE id > ?
WITH RECURSIVE n (i) AS (VALUES 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4) SELECT i, COUNT(boss) FROM n LEFT JOIN reports_to ON boss = i GROUP BY i
