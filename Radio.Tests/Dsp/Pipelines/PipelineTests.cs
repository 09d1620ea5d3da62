using Radio.Dsp.Pipelines;
using Radio.Tests.Stations;

namespace Radio.Tests.Dsp.Pipelines;

public class PipelineTests
{
    [Fact]
    public void BuffersArriveInOrderAndAreUsedAgain()
    {
        using Pipeline pipeline = new(CancellationToken.None);
        int created = 0;
        Pipe<int[]> pipe = pipeline.Pipe(3, () => new int[Math.Min(1, ++created)]);
        pipeline.Add("count", () =>
        {
            for (int i = 0; i < 1000; i++)
            {
                int[] buffer = pipe.Rent();
                buffer[0] = i;
                pipe.Send(buffer);
            }

            pipe.Complete();
        });
        List<int> received = [];
        pipeline.Run(() =>
        {
            for (; pipe.Receive() is int[] buffer; pipe.Return(buffer))
            {
                received.Add(buffer[0]);
            }
        });
        Assert.Equal(Enumerable.Range(0, 1000), received);
        Assert.InRange(created, 1, 3);
    }

    [Fact]
    public void AFailureStopsEveryStageAndIsThrown()
    {
        using Pipeline pipeline = new(CancellationToken.None);
        Pipe<object> pipe = pipeline.Pipe(1, () => new object());
        pipeline.Add("waits", () => pipe.Receive());
        pipeline.Add("fails", () => throw new IOException("unplugged"));
        Assert.Equal("unplugged", Assert.Throws<IOException>(() => pipeline.Run(() => pipe.Receive())).Message);
    }

    [Fact]
    public void CancellingWakesAWaitingStage()
    {
        using CancellationTokenSource cancellation = new();
        using Pipeline pipeline = new(cancellation.Token);
        Pipe<object> pipe = pipeline.Pipe(1, () => new object());
        pipeline.Add("cancels", cancellation.Cancel);
        Assert.Throws<OperationCanceledException>(() => pipeline.Run(() => pipe.Receive()));
    }
}
