-- Only parts that are bought have a price and a lead time.
CREATE TABLE part (name VARCHAR(20) PRIMARY KEY, price DECIMAL(7, 2), lead_days INT);
CREATE TABLE contains (
  assembly VARCHAR(20) REFERENCES part,
  component VARCHAR(20) REFERENCES part,
  quantity INT NOT NULL,
  PRIMARY KEY (assembly, component)
);

INSERT INTO part VALUES
  ('bicycle', NULL, NULL), ('wheel', NULL, NULL), ('hub', NULL, NULL),
  ('frame', 120.00, 21), ('rim', 18.50, 7), ('spoke', 0.40, 3), ('bearing', 2.25, 30),
  ('bolt', 0.10, 1);

INSERT INTO contains VALUES
  ('bicycle', 'frame', 1), ('bicycle', 'wheel', 2), ('bicycle', 'bolt', 4),
  ('wheel', 'rim', 1), ('wheel', 'spoke', 32), ('wheel', 'hub', 1),
  ('hub', 'bearing', 2), ('hub', 'bolt', 2);
