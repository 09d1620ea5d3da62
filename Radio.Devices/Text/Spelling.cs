namespace Radio.Devices.Text;

/// <summary>Helps messages to speak about what the user typed.</summary>
internal static class Spelling
{
    private const int LongestExcerpt = 60;

    /// <summary>Shorter words turn up inside others by chance.</summary>
    private const int ShortestContainedWord = 4;

    /// <summary>When one word contains the other, this many missing letters count as one slip of the finger.</summary>
    private const double MissingLettersPerEdit = 4;

    /// <summary>The candidate that takes the fewest edits to reach, or null if there is no candidate.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string typed = Excerpt(word).ToLowerInvariant();
        return candidates.MinBy(candidate => Distance(typed, candidate.ToLowerInvariant()));
    }

    /// <summary>The start of a text, on one line and without control characters.</summary>
    public static string Excerpt(string text, int length = LongestExcerpt) =>
        string.Concat(text.Take(length).Select(c => char.IsControl(c) ? ' ' : c)) + (text.Length > length ? "..." : "");

    /// <summary>Levenshtein's distance, except that a word is close to any word that contains it.</summary>
    private static double Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        bool contained = Math.Min(a.Length, b.Length) >= ShortestContainedWord && (a.Contains(b) || b.Contains(a));
        return contained ? row[^1] / MissingLettersPerEdit : row[^1];
    }
}
