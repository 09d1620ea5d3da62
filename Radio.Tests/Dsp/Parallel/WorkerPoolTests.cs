using Radio.Dsp.Parallel;
using Radio.Tests.Stations;

namespace Radio.Tests.Dsp.Parallel;

public class WorkerPoolTests
{
    [Fact]
    public async Task RivalCallersEachGetEveryItemOnceAndNoWorkerTwiceAtATime()
    {
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() =>
        {
            for (int count = 0; count < 200; count++)
            {
                int[] runs = new int[count], busy = new int[WorkerPool.Workers];
                WorkerPool.Run(
                    new Work((item, worker) =>
                    {
                        Assert.Equal(1, Interlocked.Increment(ref busy[worker]));
                        Thread.SpinWait(20);
                        Interlocked.Increment(ref runs[item]);
                        Interlocked.Decrement(ref busy[worker]);
                    }),
                    count);
                Assert.Equal(Enumerable.Repeat(1, count), runs);
            }
        })));
    }

    [Fact]
    public void AFailureReachesTheCallerAndIsThenForgotten()
    {
        Assert.Throws<TimeoutException>(() => WorkerPool.Run(new Work((_, _) => throw new TimeoutException()), 50));
        int runs = 0;
        WorkerPool.Run(new Work((_, _) => Interlocked.Increment(ref runs)), 50);
        Assert.Equal(50, runs);
    }

    private sealed class Work(Action<int, int> action) : IParallelWork
    {
        public void Run(int item, int worker) => action(item, worker);
    }
}
