-- Rules are written once. After that, anyone who knows SQL can report on them.
CREATE RULES org AS $$
  reports_to(Employee, Boss) :- employee(id: Employee, manager_id: Boss), Boss is not null.
  reports_to(Employee, Boss) :- reports_to(Employee, Middle), reports_to(Middle, Boss).
$$;

SELECT boss.name, COUNT(*) AS people, MAX(e.salary) AS top_pay,
  RANK() OVER (ORDER BY COUNT(*) DESC) AS place
FROM reports_to r
JOIN employee e ON e.id = r.employee
JOIN employee boss ON boss.id = r.boss
GROUP BY boss.name
ORDER BY place, boss.name;
