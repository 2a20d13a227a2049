-- Creates a database and a login for each name in the psql variable `services`, unless they exist.
-- A login's password is LOGIN_PASSWORD_<NAME> from the environment, or else its name.
\set ON_ERROR_STOP on
\set passwords `env | sed -n 's/^LOGIN_PASSWORD_//p'`

CREATE TEMPORARY TABLE service AS
SELECT lower(name[1]) AS name, substring(:'passwords' FROM '(?n)^' || upper(name[1]) || '=(.+)$') AS password
FROM regexp_matches(:'services', '\S+', 'g') AS name;

-- If any password is given, all must be. Otherwise a forgotten service would get its name as its password.
SELECT format('DO $$BEGIN RAISE %L; END$$', 'Set LOGIN_PASSWORD_' || upper(name))
FROM service WHERE password IS NULL AND :'passwords' <> '' \gexec

SELECT format('CREATE ROLE %I LOGIN PASSWORD %L', name, coalesce(password, name))
FROM service WHERE name NOT IN (SELECT rolname FROM pg_roles) \gexec

SELECT format('ALTER ROLE %I PASSWORD %L', name, password) FROM service WHERE password IS NOT NULL \gexec

SELECT format('CREATE DATABASE %I OWNER %I', name, name)
FROM service WHERE name NOT IN (SELECT datname FROM pg_database) \gexec

-- No service can open another's database.
SELECT format('REVOKE ALL ON DATABASE %I FROM PUBLIC', name) FROM service \gexec
