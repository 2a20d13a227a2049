-- A database and a login for each name in the psql variable `services`. Creates only what is missing.
\set ON_ERROR_STOP on

CREATE TEMPORARY TABLE service AS
SELECT lower(name[1]) AS name FROM regexp_matches(:'services', '\S+', 'g') AS name;

SELECT format('CREATE ROLE %I LOGIN PASSWORD %L', name, name)
FROM service WHERE name NOT IN (SELECT rolname FROM pg_roles) \gexec

SELECT format('CREATE DATABASE %I OWNER %I', name, name)
FROM service WHERE name NOT IN (SELECT datname FROM pg_database) \gexec

-- No service can open another's database.
SELECT format('REVOKE ALL ON DATABASE %I FROM PUBLIC', name) FROM service \gexec
