import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { settings } from "../chain/node";
import { chainName, type Problem, problemOf, shortAddress, visible } from "../format";
import { Failure, Fold, Hash, Modal, Note } from "../ui";
import {
  connectSafeByFile,
  connectWallet,
  forgetWallet,
  isFramed,
  listWallets,
  session,
  switchNetwork,
  type Wallet,
} from "./session";

export function WalletList({ onConnected }: { onConnected?(): void }): JSX.Element {
  const [asked, setAsked] = useState<Wallet>();
  const [problem, setProblem] = useState<Problem>();
  const wallets = listWallets();

  function choose(wallet: Wallet): void {
    setAsked(wallet);
    setProblem(undefined);
    connectWallet(wallet)
      .then(onConnected, (error) => setProblem(problemOf(error)))
      .finally(() => setAsked(undefined));
  }

  function chooseSafe(event: SubmitEvent): void {
    event.preventDefault();
    const account = String(new FormData(event.currentTarget as HTMLFormElement).get("safe")).trim();
    connectSafeByFile(account).then(onConnected, (error) => setProblem(problemOf(error)));
  }

  if (isFramed)
    return <p>Inside another page, the console acts only for a Safe. To use a wallet, open it in its own tab.</p>;
  return (
    <>
      {wallets.length === 0 && (
        <p>This browser has no wallet. On a phone, open this page in the browser of your wallet’s app.</p>
      )}
      <ul class="wallets">
        {wallets.map((wallet) => (
          <li key={wallet.id}>
            <button onClick={() => choose(wallet)}>
              {wallet.icon && <img src={wallet.icon} alt="" width={24} height={24} />}
              {visible(wallet.name)}
            </button>
          </li>
        ))}
      </ul>
      <Fold summary="Make a file for a Safe">
        <form class="search" onSubmit={chooseSafe}>
          <input
            name="safe"
            aria-label="The Safe’s address"
            placeholder="The Safe’s address"
            required
            spellcheck={false}
          />
          <button>Use</button>
        </form>
      </Fold>
      {asked && <p role="status">Waiting for {visible(asked.name)}…</p>}
      {problem && <Failure problem={problem} />}
    </>
  );
}

export function AccountButton(): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const account = session.value;
  return (
    <>
      <button class="account" onClick={() => setOpen(true)}>
        {account ? (
          <>
            <span class="wide">{visible(account.name)} </span>
            <code>{shortAddress(account.address)}</code>
          </>
        ) : (
          "Connect wallet"
        )}
      </button>
      {isOpen && (
        <Modal title={account ? visible(account.name) : "Choose a wallet"} onClose={close}>
          {account && <Hash text={account.address} what="your address" />}
          <WalletList onConnected={close} />
          <div class="buttons end">
            {account && !isFramed && <button onClick={() => (forgetWallet(), close())}>Disconnect</button>}
            <button onClick={close}>Close</button>
          </div>
        </Modal>
      )}
    </>
  );
}

export function WrongNetwork(): JSX.Element | null {
  const [problem, setProblem] = useState<Problem>();
  const account = session.value;
  if (!account || account.chainId === settings.chainId) return null;
  return (
    <Note tone="warn" role="alert">
      <p>
        <strong>Wrong network.</strong> {visible(account.name)} is on {chainName(account.chainId)}, and this console is
        for {chainName(settings.chainId)}. {problem && visible(problem.message)}
      </p>
      {"provider" in account && (
        <button onClick={() => switchNetwork(account.provider).catch((error) => setProblem(problemOf(error)))}>
          Switch network
        </button>
      )}
    </Note>
  );
}
