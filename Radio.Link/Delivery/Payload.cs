namespace Radio.Link.Delivery;

/// <summary>Where a node's outgoing bytes come from. It is called from the thread that builds frames.</summary>
internal interface IPayloadSource
{
    /// <summary>True once <see cref="Read"/> has handed over the last byte.</summary>
    bool Ended { get; }

    /// <summary>
    /// Takes the bytes that are ready now, which may be none. It must not wait for a pipe or a person.
    /// </summary>
    int Read(Span<byte> destination);
}

/// <summary>Where a node's incoming bytes go, in order. It is called from the thread that decodes frames.</summary>
internal interface IPayloadSink
{
    /// <summary>Takes as many of the bytes as it has room for; the rest are offered again later.</summary>
    int Write(ReadOnlySpan<byte> bytes);

    /// <summary>Called once, after the last byte has been taken.</summary>
    void Complete();
}
