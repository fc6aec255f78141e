CREATE TABLE berth (name VARCHAR PRIMARY KEY);
CREATE TABLE mooring (boat VARCHAR, berth VARCHAR);
INSERT INTO berth VALUES ('A'), ('B'), ('C');
INSERT INTO mooring VALUES ('Tern', 'A'), ('Gull', 'C');
