// Mirror answers questions from memory, as a call server would. Each line of its
// input is a group, a user and an action. It reads GMS_URL and GMS_TOKEN.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
)

func main() {
	if err := run(os.Getenv("GMS_URL"), os.Getenv("GMS_TOKEN")); err != nil {
		log.Fatal(err)
	}
}

func run(url, token string) error {
	if url == "" || token == "" {
		return errors.New("set GMS_URL, and GMS_TOKEN to a token with the server or admin role")
	}
	mirror := client.NewMirror(client.New(url, token))
	defer mirror.Close()

	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	if err := mirror.WaitFor(ctx, 0); err != nil {
		return err
	}

	lines := bufio.NewScanner(os.Stdin)
	for lines.Scan() {
		fmt.Println(answer(mirror, strings.Fields(lines.Text())))
		if err := mirror.Err(); err != nil {
			log.Print(err)
		}
	}
	return lines.Err()
}

func answer(mirror *client.Mirror, question []string) string {
	if len(question) != 3 {
		return "type GROUP USER ACTION"
	}
	decision, age, err := mirror.Decide(question[0], question[1], question[2])
	if err != nil {
		return err.Error()
	}
	allowed := decision.Allowed && decision.Profile == nil
	return fmt.Sprintf("allowed=%t reason=%s age=%s", allowed, decision.Reason, age.Round(time.Second))
}
