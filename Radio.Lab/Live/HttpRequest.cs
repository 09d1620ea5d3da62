using System.Text;

namespace Radio.Lab.Live;

/// <summary>The head of an HTTP/1.1 request. The live view takes no request bodies.</summary>
internal sealed record HttpRequest(
    string Method, string Path, string Query, IReadOnlyDictionary<string, string> Headers)
{
    /// <summary>Browsers send every cookie of 127.0.0.1 to every port, so this is more than the page needs.</summary>
    public const int MaximumHeadBytes = 32 * 1024;

    /// <summary>
    /// Whether this is from the page itself, the address bar or a local program. Another site's page shows itself by
    /// Origin or Sec-Fetch-Site, or by Host if it has pointed its own name at this computer.
    /// </summary>
    public bool IsLocal =>
        Headers.TryGetValue("Host", out string? host)
        && IsLoopback(host)
        && (!Headers.TryGetValue("Origin", out string? origin) || origin == $"http://{host}")
        && Headers.GetValueOrDefault("Sec-Fetch-Site") is null or "same-origin" or "none";

    /// <summary>Null if the head is malformed, too long or cut short.</summary>
    public static async Task<HttpRequest?> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        byte[] head = new byte[MaximumHeadBytes];
        for (int filled = 0; filled < head.Length;)
        {
            int count = await stream.ReadAsync(head.AsMemory(filled), cancellation);
            if (count == 0)
            {
                break;
            }

            filled += count;
            int end = head.AsSpan(0, filled).IndexOf("\r\n\r\n"u8);
            if (end >= 0)
            {
                return Parse(Encoding.Latin1.GetString(head, 0, end).Split("\r\n"));
            }
        }

        return null;
    }

    private static HttpRequest? Parse(string[] lines)
    {
        if (lines[0].Split(' ') is not [string method, ['/', ..] target, "HTTP/1.1" or "HTTP/1.0"])
        {
            return null;
        }

        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        foreach (string line in lines.Skip(1))
        {
            if (line.Split(':', 2) is not [string name, string value] || !headers.TryAdd(name, value.Trim()))
            {
                return null;
            }
        }

        string[] parts = target.Split('?', 2);
        return new HttpRequest(method, parts[0], Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? ""), headers);
    }

    // Any port will do, so that the page works through an ssh tunnel.
    private static bool IsLoopback(string host) =>
        host.Split(':') is ["127.0.0.1" or "localhost", .. string[] rest]
        && (rest is [] || (rest is [string port] && ushort.TryParse(port, out _)));
}
