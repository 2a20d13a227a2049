.DEFAULT_GOAL := help
.PHONY: help up down reset stop kill start logs demo replay build test chaos bench lint migration
.PHONY: loyalty consumer pack contracts backup restore

# Arguments reach the recipes through the environment, so that neither make nor a shell interprets them.
override S := $(value S)
override FILE := $(value FILE)
override NAME := $(value NAME)
override DIR := $(value DIR)
export S FILE NAME DIR
export DOTNET_CLI_TELEMETRY_OPTOUT ?= 1
export DOTNET_NOLOGO ?= 1

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-10s %s\n", $$1, $$2 }' Makefile

up: ## Build and start everything, with Docker if an engine answers
down: ## Stop everything and keep the data
reset: ## Stop everything and delete the data
demo: ## Post a few orders that end differently
up down reset demo:
	@deploy/orderflow.sh $@

stop: ## Stop one part: S=billing
kill: ## SIGKILL one part: S=billing
start: ## Start one part again: S=billing
logs: ## Show the end of every log, or of one: S=billing
stop kill start logs:
	@deploy/orderflow.sh $@ "$$S"

replay: ## Post an Online Retail CSV file and audit the books: FILE=day.csv
	@deploy/orderflow.sh replay "$$FILE"

backup: ## Pause the system and dump every database into a new folder: DIR=backups/monday
restore: ## Load a backup into empty servers: DIR=backups/monday
backup restore:
	@deploy/orderflow.sh $@ "$$DIR"

loyalty: ## Start the loyalty example beside the running system
consumer: ## Run the plain MassTransit example until Ctrl+C
loyalty consumer:
	@deploy/orderflow.sh $@

pack: ## Pack the contracts as a NuGet package
	dotnet pack contracts --configuration Release --output artifacts/packages

contracts: ## Regenerate docs/asyncapi.json and add the missing event samples
	UPDATE_CONTRACTS=true dotnet run --project tests/Tests --configuration Release -- -class '*.ContractTests'

build: ## Build every project
	dotnet build Orderflow.slnx --configuration Release --verbosity quiet

test: build ## Run the tests against real servers; ARGS goes to the test runner
	@docker info >/dev/null 2>&1 || deploy/local/servers.sh install
	@command -v npm >/dev/null || deploy/local/install-packages.sh nodejs npm
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null || deploy/local/install-packages.sh chromium
	dotnet artifacts/bin/Tests/release/Orderflow.Tests.dll $(ARGS)

chaos: build ## Break things while orders flow, and audit the books: ARGS=--short, or scenario names
	@deploy/local/servers.sh install
	dotnet artifacts/bin/Chaos/release/Orderflow.Chaos.dll $(ARGS)

bench: build ## Measure against Wolverine and bare MassTransit: ARGS="--quick orderflow" for one rate
	@deploy/local/servers.sh install
	dotnet artifacts/bin/Bench/release/Orderflow.Bench.dll $(ARGS)

lint: ## Check the C# formatting and the shell scripts
	@command -v shellcheck >/dev/null || deploy/local/install-packages.sh shellcheck
	shellcheck --external-sources .ci/run deploy/*.sh deploy/*/*.sh
	dotnet format Orderflow.slnx --verify-no-changes

migration: ## Add an EF Core migration: S=Orders NAME=AddGiftNote
	@test -n "$$NAME" && grep -qxF -- "$$S" deploy/services.txt || \
	  { echo "usage: make migration S=$$(paste -sd '|' deploy/services.txt) NAME=AddGiftNote" >&2; exit 2; }
	dotnet tool restore
	EfDesign=true dotnet ef migrations add "$$NAME" --project "services/$$S" --output-dir Storage/Migrations --configuration Release
