// One call through the generated client, with a sum of money that 32 bits would round.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"tailgauge"
)

func main() {
	configuration := tailgauge.NewConfiguration()
	configuration.Servers = tailgauge.ServerConfigurations{{URL: os.Getenv("SERVICE_URL")}}
	withKey := context.WithValue(context.Background(), tailgauge.ContextAccessToken, os.Getenv("SERVICE_KEY"))

	history := tailgauge.NewHistoricalVarRequestWithDefaults()
	history.SetMethod("historical")
	history.SetConfidence(0.75)
	amount := tailgauge.PtrFloat64 // A nil would mark a gap.
	history.SetPnl([]*float64{amount(-123456789.01), amount(0), amount(1), amount(2)})
	request := tailgauge.HistoricalVarRequestAsVarRequest(history)

	reply, _, err := tailgauge.NewAPIClient(configuration).MarketAPI.ValueAtRisk(withKey).VarRequest(request).Execute()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", reply.Var)
}
