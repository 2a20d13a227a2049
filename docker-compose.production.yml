# Goes over docker-compose.yml: no default password, no open access, no demo data, no local mailbox.
# deploy/production-env.sh writes the .env file that it needs. See docs/operations.md.

x-broker: &broker
  ConnectionStrings__Broker: amqp://orderflow:${RABBITMQ_PASSWORD:?set RABBITMQ_PASSWORD}@rabbitmq:5672/

x-settings: &settings
  <<: *broker
  Access__Open: "false"
  Access__Keys__Admin: ${Access__Keys__Admin:?set Access__Keys__Admin}

services:
  orders:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=orders;Username=orders;Password=${ORDERS_DB_PASSWORD:?set ORDERS_DB_PASSWORD}

  inventory:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=inventory;Username=inventory;Password=${INVENTORY_DB_PASSWORD:?set INVENTORY_DB_PASSWORD}
      Inventory__DemoCatalog: "false"

  billing:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=billing;Username=billing;Password=${BILLING_DB_PASSWORD:?set BILLING_DB_PASSWORD}
      # The sandbox takes no money, so it is never chosen by default.
      Billing__Provider: ${Billing__Provider:?set Billing__Provider}

  shipping:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=shipping;Username=shipping;Password=${SHIPPING_DB_PASSWORD:?set SHIPPING_DB_PASSWORD}
      Shipping__Dispatch: ${Shipping__Dispatch:-manual}

  notifications:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=notifications;Username=notifications;Password=${NOTIFICATIONS_DB_PASSWORD:?set NOTIFICATIONS_DB_PASSWORD}
      LOCAL_MAILBOX: ""
      Notifications__Smtp__Host: ${Notifications__Smtp__Host:?set Notifications__Smtp__Host}

  journal:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=journal;Username=journal;Password=${JOURNAL_DB_PASSWORD:?set JOURNAL_DB_PASSWORD}
      Webhooks__AllowedPrivateHosts: ${Webhooks__AllowedPrivateHosts:-}

  loyalty:
    environment:
      <<: *settings
      ConnectionStrings__Database: Host=postgres;Database=loyalty;Username=loyalty;Password=${LOYALTY_DB_PASSWORD:?set LOYALTY_DB_PASSWORD}

  gateway:
    environment: *settings

  queues:
    environment: *broker

  consumer:
    environment: *broker

  databases:
    environment: &logins
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      LOGIN_PASSWORD_ORDERS: ${ORDERS_DB_PASSWORD:?set ORDERS_DB_PASSWORD}
      LOGIN_PASSWORD_INVENTORY: ${INVENTORY_DB_PASSWORD:?set INVENTORY_DB_PASSWORD}
      LOGIN_PASSWORD_BILLING: ${BILLING_DB_PASSWORD:?set BILLING_DB_PASSWORD}
      LOGIN_PASSWORD_SHIPPING: ${SHIPPING_DB_PASSWORD:?set SHIPPING_DB_PASSWORD}
      LOGIN_PASSWORD_NOTIFICATIONS: ${NOTIFICATIONS_DB_PASSWORD:?set NOTIFICATIONS_DB_PASSWORD}
      LOGIN_PASSWORD_JOURNAL: ${JOURNAL_DB_PASSWORD:?set JOURNAL_DB_PASSWORD}
      LOGIN_PASSWORD_LOYALTY: ${LOYALTY_DB_PASSWORD:?set LOYALTY_DB_PASSWORD}

  loyalty-database:
    environment: *logins

  postgres:
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

  rabbitmq:
    environment:
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?set RABBITMQ_PASSWORD}

  # An overlay cannot remove a service. In a profile that nobody names, it never starts.
  mailbox:
    profiles: [never]
