namespace Radio.Hosting;

/// <summary>Threads for calls that block for as long as they like, and must not keep the process alive.</summary>
internal static class Background
{
    public static Thread Start(string name, ThreadStart work)
    {
        var thread = new Thread(work) { Name = name, IsBackground = true };
        thread.Start();
        return thread;
    }
}
