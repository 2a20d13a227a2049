namespace Orderflow.Notifications;

public static class StockAlertSetup
{
    public static void AddStockAlerts(this ServiceBuilder service, ShopSettings shop)
    {
        service.Observe<StockLow>((low, rows) => StockAlert.Raise(low, rows, shop));
        if (!shop.HoldMail)
        {
            service.Perform<SendStockAlert, StockAlertSender>(concurrency: 2);
        }
    }
}
