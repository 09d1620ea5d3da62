using System.Text;

namespace Radio.Lab.Sweeps.Points;

/// <summary>Splits a record of delimited text, with the quoting of RFC 4180.</summary>
internal static class CsvFields
{
    /// <summary>
    /// The trimmed fields, or null while a quoted field is still open. A quote counts only at the start of a field.
    /// </summary>
    public static List<string>? Split(string record, char delimiter)
    {
        List<string> fields = [];
        for (int start = 0; start <= record.Length;)
        {
            StringBuilder? quoted = null;
            if (record.AsSpan(start).TrimStart(delimiter == ' ' ? "" : " ") is ['"', ..])
            {
                quoted = new StringBuilder();
                start = record.IndexOf('"', start);
                do
                {
                    int close = record.IndexOf('"', start + 1);
                    if (close < 0)
                    {
                        return null;
                    }

                    // Two quotes in a row stand for one, and the text goes on.
                    bool doubled = close + 1 < record.Length && record[close + 1] == '"';
                    quoted.Append(record, start + 1, close - start - (doubled ? 0 : 1));
                    start = close + 1;
                }
                while (start < record.Length && record[start] == '"');
            }

            int end = record.IndexOf(delimiter, start) is >= 0 and int found ? found : record.Length;
            if (delimiter != ' ' || end > start || quoted is not null)
            {
                fields.Add((quoted + record[start..end]).Trim().Trim('\uFEFF', '\u200B'));
            }

            start = end + 1;
        }

        return fields;
    }
}
