#!/bin/sh
# Runs private PostgreSQL and RabbitMQ servers, with all their data in one folder. Give no arguments to see the usage.
# To form a RabbitMQ cluster, set ORDERFLOW_JOIN to the folder of a running node before you start the next one.
exec sh "$(dirname "$0")/../orderflow.sh" dev servers -- "$@"
