namespace Radio.Hosting;

/// <summary>Standard error: lines that stay, and under them one line of progress that a terminal redraws.</summary>
internal static class Log
{
    private const long RedirectedProgressMilliseconds = 2000;

    private static readonly Lock Gate = new();
    private static int _progressLength;
    private static long _lastProgressMilliseconds;

    public static void Line(string text)
    {
        lock (Gate)
        {
            EndProgress();
            Write(text + Environment.NewLine);
        }
    }

    /// <summary>A log file gets a line every two seconds at most.</summary>
    public static void Progress(string text)
    {
        lock (Gate)
        {
            if (!Console.IsErrorRedirected)
            {
                // A line that wraps cannot be redrawn.
                text = text[..Math.Min(text.Length, Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79)];
                Write($"\r{text.PadRight(_progressLength)}");
                _progressLength = text.Length;
            }
            else if (Environment.TickCount64 - _lastProgressMilliseconds >= RedirectedProgressMilliseconds)
            {
                _lastProgressMilliseconds = Environment.TickCount64;
                Write(text + Environment.NewLine);
            }
        }
    }

    public static void EndProgress()
    {
        lock (Gate)
        {
            if (_progressLength > 0)
            {
                Write($"\r{new string(' ', _progressLength)}\r");
                _progressLength = 0;
            }
        }
    }

    private static void Write(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A full or closed log must not stop the link, and there is nowhere left to say so.
        }
    }
}
