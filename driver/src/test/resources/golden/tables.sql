CREATE TABLE employee (
  id INT PRIMARY KEY, name VARCHAR(20), manager_id INT, salary DECIMAL(8, 2), hired DATE);
INSERT INTO employee VALUES
  (1, 'ann', NULL, 100.00, DATE '2020-01-31'), (2, 'bob', 1, 50.50, DATE '2021-02-28'),
  (3, 'cy', 1, 50.50, DATE '2021-12-01'), (4, 'dee', 2, NULL, NULL),
  (5, 'eve', 4, 20.25, DATE '2024-02-29');

-- A cycle 1, 2, 3 with a tail, and one row twice.
CREATE TABLE edge (src INT, dst INT, miles INT);
INSERT INTO edge VALUES (1, 2, 10), (2, 3, 10), (3, 1, 10), (1, 3, 50), (3, 4, 5), (3, 4, 5);

CREATE TABLE maybe (a INT, b INT);
INSERT INTO maybe VALUES (1, 1), (1, NULL), (NULL, 2), (NULL, NULL), (2, 3);

CREATE TABLE nothing (x INT);

CREATE TABLE "Order Lines" ("Line No" BIGINT, "desc" VARCHAR(20));
INSERT INTO "Order Lines" VALUES (5000000000, 'it''s "x"'), (2, '😀');

CREATE SCHEMA sales;
CREATE TABLE sales.orders (id SMALLINT, total DOUBLE PRECISION, tags INT ARRAY);
INSERT INTO sales.orders VALUES (1, 1.5, ARRAY[1, 2, 2]), (2, 2.0, ARRAY[]), (3, NULL, NULL);

CREATE VIEW boss AS SELECT DISTINCT manager_id AS id FROM employee WHERE manager_id IS NOT NULL;
