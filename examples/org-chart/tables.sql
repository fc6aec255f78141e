CREATE TABLE employee (
  id INT PRIMARY KEY,
  name VARCHAR(40) NOT NULL,
  manager_id INT REFERENCES employee,
  salary DECIMAL(9, 2) NOT NULL
);

INSERT INTO employee VALUES
  (1, 'Amara', NULL, 9000),
  (2, 'Bruno', 1, 7000),
  (3, 'Chiyo', 1, 7000),
  (4, 'Dmitri', 2, 5200.50),
  (5, 'Esra', 2, 5000),
  (6, 'Farid', 4, 4000),
  (7, 'Greta', 3, 4000);
