-- The rule store of format 1 as 8b460b9 wrote it on PostgreSQL 15, from pg_dump --inserts. Never write it again.
CREATE SCHEMA hornbridge;
CREATE TABLE hornbridge.commits (
    turn bigint NOT NULL
);
CREATE TABLE hornbridge.format (
    version integer NOT NULL,
    stamp text NOT NULL
);
CREATE TABLE hornbridge.stored_rules (
    schema_name text NOT NULL,
    name text NOT NULL,
    dialect text NOT NULL,
    text text NOT NULL
);
CREATE VIEW hornbridge.rule_sets AS
 SELECT stored_rules.schema_name,
    stored_rules.name,
    stored_rules.dialect,
    stored_rules.text
   FROM hornbridge.stored_rules;
CREATE TABLE hornbridge.stored_invariants (
    schema_name text NOT NULL,
    name text NOT NULL,
    set_name text NOT NULL
);
CREATE TABLE hornbridge.stored_views (
    schema_name text NOT NULL,
    name text NOT NULL,
    set_name text NOT NULL
);
INSERT INTO hornbridge.commits VALUES (1);
INSERT INTO hornbridge.format VALUES (1, 'e34c65cc-59c1-4669-a572-a10017cb4d78');
INSERT INTO hornbridge.stored_invariants VALUES ('public', 'solvent', 'money');
INSERT INTO hornbridge.stored_rules VALUES ('public', 'money', 'standard', ' rich(I) :- acct(I, B), B > 5. invariant solvent :- acct(I, B), B < 0. ');
INSERT INTO hornbridge.stored_views VALUES ('public', 'rich', 'money');
ALTER TABLE ONLY hornbridge.format
    ADD CONSTRAINT format_pkey PRIMARY KEY (version);
ALTER TABLE ONLY hornbridge.stored_rules
    ADD CONSTRAINT stored_rules_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY hornbridge.stored_views
    ADD CONSTRAINT stored_views_pkey PRIMARY KEY (schema_name, name);
GRANT USAGE ON SCHEMA hornbridge TO PUBLIC;
GRANT SELECT,UPDATE ON TABLE hornbridge.commits TO PUBLIC;
GRANT SELECT ON TABLE hornbridge.format TO PUBLIC;
GRANT SELECT ON TABLE hornbridge.stored_rules TO PUBLIC;
GRANT SELECT ON TABLE hornbridge.rule_sets TO PUBLIC;
GRANT SELECT ON TABLE hornbridge.stored_invariants TO PUBLIC;
GRANT SELECT ON TABLE hornbridge.stored_views TO PUBLIC;
