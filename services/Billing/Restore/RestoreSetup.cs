namespace Orderflow.Billing;

public static class RestoreSetup
{
    private const string AdviceToStaff =
        "Billing reads the provider's events of that time again, and lists each charge that it cannot place. "
        + "Deal with those.";

    public static ServiceBuilder RebuildAfterRestore(this ServiceBuilder service) => service
        .Recall<Payment>(Payment.Recall)
        .AfterRestore(AdviceToStaff);
}
