using Radio.Dsp.Bits;

namespace Radio.Link.Control;

/// <summary>A field of which a header may hold several.</summary>
internal interface IListedField<T>
    where T : struct
{
    T Transfer(ref BitStream bits);
}

/// <summary>Writes or reads a short list of fields, each after a flag.</summary>
internal static class FieldLists
{
    // No header has room for more, so a damaged one cannot ask for much memory.
    private const int Longest = 16;

    public static T[] Transfer<T>(ref BitStream bits, T[]? fields)
        where T : struct, IListedField<T>
    {
        T[] transferred = [];
        for (int index = 0; index < Longest && bits.Flag(index < fields?.Length); index++)
        {
            T field = index < fields?.Length ? fields[index] : default;
            transferred = [.. transferred, field.Transfer(ref bits)];
        }

        return transferred;
    }
}
