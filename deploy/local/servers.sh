#!/bin/sh
# Private PostgreSQL and RabbitMQ instances, with all their data under one folder. With no arguments, it prints its usage.
# With ORDERFLOW_JOIN set to the folder of a running RabbitMQ, a new one joins it as a node of its cluster.
exec sh "$(dirname "$0")/../orderflow.sh" dev servers -- "$@"
