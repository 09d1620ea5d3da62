namespace Radio.Theory;

/// <summary>One value for each node.</summary>
internal record struct PerNode<T>(T A, T B)
{
    public T this[Station node]
    {
        readonly get => node == Station.A ? A : B;
        set => (A, B) = node == Station.A ? (value, B) : (A, value);
    }
}
